"""A live class: rooms, votes and tuning contests. All of it is held in memory, and only there."""
