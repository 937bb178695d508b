"""A server's rooms: their codes, who leads each, and when they and their records expire."""

import secrets
import threading
import time
from collections.abc import Callable

from pbpviz.classroom.room import Room
from pbpviz.errors import InputError

# With no vowels, a code spells no word. Nor has it any of the signs that look alike.
CODE_SIGNS, CODE_LENGTH = "CDFHJKMNPRTVWX3479", 5
MOST_ROOMS, IDLE_HOURS = 20, 4
MOST_RECORDS, RECORD_HOURS = 500, 12  # of classes that have ended
MOST_GUESSES, GUESS_MINUTES = 20, 5  # different wrong codes from one address


class Rooms:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._rooms: dict[str, Room] = {}
        self._ended: dict[Room, float] = {}  # with the time of each one's end, in order
        self._guesses: dict[str, dict[str, float]] = {}  # their times, by address and code
        self._lock = threading.RLock()

    def start(self, secret: str) -> Room:
        """A browser leads one room at most."""
        with self._lock:
            if room := self.led_by(secret):
                return room
            if len(self._rooms) >= MOST_ROOMS:
                raise InputError(
                    f"This server holds {MOST_ROOMS} classes, and is full. A class ends by itself "
                    f"{IDLE_HOURS} hours after its lecturer leaves."
                )
            self._make_room_for_records()
            taken = {room.code for room in self._ended} | set(self._rooms)
            while (code := _new_code()) in taken:
                pass
            room = self._rooms[code] = Room(code, secret)
            room.led_at = self._clock()
            return room

    def led_by(self, secret: str) -> Room | None:
        for room in self._living():
            if secrets.compare_digest(room.lead_secret, secret):
                room.led_at = self._clock()
                return room
        return None

    def end(self, room: Room) -> None:
        room.end()
        self.expire()

    def ended_by(self, secret: str) -> list[tuple[Room, float]]:
        """That browser's classes, latest first, with the seconds for which each is still kept."""
        with self._lock:
            self.expire()
            return [
                (room, ended_at + 3600 * RECORD_HOURS - self._clock())
                for room, ended_at in reversed(self._ended.items())
                if secrets.compare_digest(room.lead_secret, secret)
            ]

    def forget(self, room: Room) -> None:
        with self._lock:
            self._ended.pop(room, None)

    def attended_by(self, secret: str) -> Room | None:
        return next((room for room in reversed(self._living()) if secret in room.students), None)

    def knows(self, secret: str) -> bool:
        return bool(self.led_by(secret) or self.attended_by(secret) or self.ended_by(secret))

    def find(self, code: str, secret: str, address: str) -> Room:
        """Raises InputError. A student who is already in is never shut out by others' guesses."""
        with self._lock:
            self.expire()
            code = "".join(code.split()).upper()[: 2 * CODE_LENGTH]
            room = self._rooms.get(code)
            if room and secret in room.students:
                return room
            if len(self._guesses.get(address, {})) >= MOST_GUESSES:
                raise InputError(
                    f"{MOST_GUESSES} wrong codes have come from your address. "
                    f"Try again in {GUESS_MINUTES} minutes."
                )
            if room is None:
                self._guesses.setdefault(address, {})[code] = self._clock()
                raise InputError("No class has that code. It may be mistyped, or have ended.")
            return room

    def expire(self) -> None:
        with self._lock:
            now = self._clock()
            for code, room in list(self._rooms.items()):
                if now - room.led_at > 3600 * IDLE_HOURS:
                    room.end()
                if room.has_ended:
                    self._ended[self._rooms.pop(code)] = now
            since = now - 3600 * RECORD_HOURS
            self._ended = {room: then for room, then in self._ended.items() if then > since}
            since = now - 60 * GUESS_MINUTES
            self._guesses = {
                address: recent
                for address, times in self._guesses.items()
                if (recent := {code: then for code, then in times.items() if then > since})
            }

    def _make_room_for_records(self) -> None:
        """A new class is refused before any vote or entry is dropped early."""
        if len(self._ended) >= MOST_RECORDS:
            self._ended = {r: then for r, then in self._ended.items() if r.polls or r.contests}
        if len(self._ended) >= MOST_RECORDS:
            raise InputError(
                f"This server keeps the records of {MOST_RECORDS} classes, and is full. Each is "
                f"dropped {RECORD_HOURS} hours after its end."
            )

    def _living(self) -> list[Room]:
        with self._lock:
            self.expire()
            return list(self._rooms.values())


def _new_code() -> str:
    return "".join(secrets.choice(CODE_SIGNS) for _ in range(CODE_LENGTH))


ROOMS = Rooms()
