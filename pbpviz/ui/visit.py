"""One tab's way through the pages: where it is, the link that it came by, and what still runs."""

from collections.abc import Callable
from typing import Protocol, TypeVar

import streamlit as st

Query = dict[str, list[str]]
Kept = TypeVar("Kept")
PRESENT = "present"
# Streamlit gives no sign when a tab closes, so work goes on only while the tab keeps asking.
LEASE_SECONDS = 15.0


class Work(Protocol):
    @property
    def is_running(self) -> bool: ...

    def keep_alive(self) -> None: ...


class Visit:
    def __init__(self) -> None:
        self.page = ""
        self.is_presenting = self.wants_controls = False
        self.work: dict[str, Work] = {}  # by the page that started it
        self._arrivals = 0
        self._link: Query = {}

    def go_to(self, page: str) -> None:
        """A link is read only on arrival. After that, the address follows the controls."""
        if page != self.page:
            self._link = {name: st.query_params.get_all(name) for name in st.query_params}
            if present := self._link.pop(PRESENT, None):
                self.is_presenting = present[-1].lower() not in ("0", "false", "no", "off")
            self.page, self._arrivals = page, self._arrivals + 1

    def take_link(self) -> Query:
        """The query that this page was reached by. It is handed out once."""
        link, self._link = self._link, {}
        return link

    def key(self, name: str) -> str:
        """For a widget that must start from its given value at each arrival."""
        return f"{self._arrivals}-{name}"

    @property
    def is_folded(self) -> bool:
        return self.is_presenting and not self.wants_controls

    def switch_presenter(self) -> None:
        self.is_presenting, self.wants_controls = not self.is_presenting, False

    def busy_elsewhere(self) -> list[str]:
        return [page for page, work in self.work.items() if page != self.page and work.is_running]

    def keep_others_going(self) -> None:
        for page in self.busy_elsewhere():
            self.work[page].keep_alive()


def kept(name: str, make: Callable[[], Kept]) -> Kept:
    """Something that lasts as long as the tab."""
    if name not in st.session_state:
        st.session_state[name] = make()
    return st.session_state[name]


def current_visit() -> Visit:
    return kept("visit", Visit)
