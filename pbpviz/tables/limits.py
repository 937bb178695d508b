"""How large a file may be. Each limit is checked before the work that it bounds."""

from pbpviz.errors import InputError

LARGEST_FILE_MB = 50
LARGEST_UNPACKED_MB = 250
MOST_ROWS = 2_000_000
MOST_CELLS = 30_000_000
MOST_COLUMNS = 2_000


class OverLimit(InputError):
    pass


def require_within(name: str, count: float, limit: int, things: str) -> None:
    if count > limit:
        raise OverLimit(f"{name} is over the limit of {limit:,} {things}.")
