"""One class: who is in it, what its lecturer is showing, and its votes and contests."""

import threading
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from pbpviz.classroom.poll import Poll
from pbpviz.errors import InputError

if TYPE_CHECKING:  # A server must be able to start without the samplers' slow imports.
    from pbpviz.classroom.contest import Contest
    from pbpviz.teaching.lessons.attempt import Attempt

MOST_STUDENTS, MOST_TABS, LONGEST_NAME = 200, 3, 30
MOST_POLLS, MOST_CONTESTS = 200, 20


class Stage(NamedTuple):
    """What a following student sees: words alone, words over the board, or a page of the app."""

    kind: Literal["words", "board", "page"]
    title: str
    words: str = ""
    page: str = "race"  # These two are the link by which a student tries it for themselves.
    query: str = ""


LOBBY = Stage("words", "You are in", "This page will follow the lecturer's.")


@dataclass
class Student:
    number: int
    name: str
    tabs: list[object] = field(default_factory=list)  # that are open, oldest first


class Room:
    def __init__(self, code: str, lead_secret: str) -> None:
        self.code, self.lead_secret = code, lead_secret
        self.leading_tab = ""  # of the lecturer's, the one that students follow
        self.led_at = time.monotonic()
        self.is_open = True  # to newcomers
        self.hides_names = self.has_ended = False
        self.students: dict[str, Student] = {}  # by their browser's secret
        self.stage, self.frame = LOBBY, b""
        self.shown_upload: int | None = None  # a hash of the one that the room may see
        self.polls: list[Poll] = []
        self.contests: list[Contest] = []
        self.poll: Poll | None = None  # These two are on the students' screens.
        self.contest: Contest | None = None
        self.attempts: dict[str, Attempt] = {}  # The lecturer's lessons outlast a reload.
        self.version = 0  # rises with every change but a new frame
        self._removed: set[str] = set()
        self._joined = 0
        self._lock = threading.RLock()

    @contextmanager
    def changing(self) -> Iterator[None]:
        with self._lock:
            try:
                yield
            finally:
                self.version += 1

    def check_welcome(self, secret: str) -> None:
        """Raises InputError for a browser that is not in the room and may not join it."""
        if self.has_ended:
            raise InputError("The class has ended.")
        if secret in self.students:
            return
        if secret in self._removed:
            raise InputError("The lecturer has removed you from this class.")
        if not self.is_open:
            raise InputError("This class is closed to newcomers. Ask the lecturer to open it.")
        if len(self.students) >= MOST_STUDENTS:
            raise InputError(f"This class is full: a room holds {MOST_STUDENTS} students.")

    def join(self, secret: str, name: str) -> Student:
        with self.changing():
            self.check_welcome(secret)
            if secret not in self.students:
                name = _checked_name(name, [student.name for student in self.roll])
                self._joined += 1
                self.students[secret] = Student(self._joined, name)
            return self.students[secret]

    def remove(self, number: int) -> None:
        """With all their votes and entries."""
        with self.changing():
            for secret, student in list(self.students.items()):
                if student.number == number:
                    del self.students[secret]
                    self._removed.add(secret)
            for poll in self.polls:
                poll.votes.pop(number, None)
            for contest in self.contests:
                contest.withdraw(number)

    @property
    def roll(self) -> list[Student]:
        return list(self.students.values())

    @property
    def present(self) -> int:
        return sum(bool(student.tabs) for student in self.roll)

    def names(self) -> dict[int, str]:
        """As they are shown to others, by each student's number."""
        return {
            student.number: f"Student {student.number}" if self.hides_names else student.name
            for student in self.roll
        }

    def show(self, stage: Stage) -> None:
        if stage != self.stage:
            with self.changing():
                self.stage = stage
                if stage.kind != "board":
                    self.frame = b""

    def ask(self, subject: str, question: str, options: Sequence[str]) -> None:
        with self.changing():
            if len(self.polls) >= MOST_POLLS:
                raise InputError(f"A class may hold {MOST_POLLS} votes. Start a new class.")
            self.put_poll_away()
            self.poll = Poll(len(self.polls) + 1, subject, question, options)
            self.polls.append(self.poll)

    def close_poll(self, reveals: bool = False) -> None:
        with self.changing():
            if self.poll:
                self.poll.is_open = False
                self.poll.is_revealed |= reveals

    def settle_poll(self, answers: Collection[int], finding: str) -> None:
        if self.poll and self.poll.finding != finding:
            with self.changing():
                self.poll.is_open, self.poll.answers, self.poll.finding = False, answers, finding

    def put_poll_away(self) -> None:
        with self.changing():
            self.close_poll()
            self.poll = None

    def set_contest(self, contest: "Contest | None") -> None:
        with self.changing():
            if contest and len(self.contests) >= MOST_CONTESTS:
                raise InputError(f"A class may hold {MOST_CONTESTS} contests. Start a new class.")
            if self.contest:
                self.contest.end()
            self.contest = contest
            self.contests += [contest] if contest else []

    def end(self) -> None:
        with self.changing():
            self.put_poll_away()
            self.set_contest(None)
            self.has_ended, self.frame = True, b""


def _checked_name(written: str, taken: Collection[str]) -> str:
    name = " ".join(written.split())
    if not name:
        raise InputError("Type a name first.")
    if len(name) > LONGEST_NAME:
        raise InputError(f"A name may have {LONGEST_NAME} characters, and that has {len(name):,}.")
    # Persian names and some emoji need the two joiners.
    if not name.replace("\N{ZWNJ}", "").replace("\N{ZWJ}", "").isprintable():
        raise InputError("That name has a character that cannot be shown.")
    if name.casefold() in map(str.casefold, taken):
        raise InputError("Someone in the class has that name. Add an initial.")
    return name
