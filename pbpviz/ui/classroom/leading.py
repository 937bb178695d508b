"""How the lecturer's tab tells the room what it is showing. In any other tab, these do nothing."""

from collections.abc import Callable
from urllib.parse import urlencode

import streamlit as st

from pbpviz.classroom.room import LOBBY, Room, Stage
from pbpviz.classroom.rooms import ROOMS
from pbpviz.ui.classroom.secret import new_secret, secret_in
from pbpviz.ui.visit import Query, Visit, current_visit, session_value

# What these pages show is in the lecturer's own tab. A link is enough for any other page.
NOT_BY_LINK = ("race", "results", "lessons", "data", "your_model", "class")


def browser_secret() -> str:
    """If cookies are refused, one that lasts only as long as the tab."""
    return secret_in(st.context.cookies) or session_value("secret", new_secret)


def followed_room() -> Room | None:
    visit = current_visit()
    return visit.room if visit.is_followed else None


def take_up(visit: Visit, label: str, has_arrived: bool) -> None:
    """Of a lecturer's tabs, students follow the one that last opened a page."""
    visit.room = None if visit.is_inside else ROOMS.led_by(browser_secret())
    if (room := visit.room) and has_arrived:
        room.leading_tab = visit.id
        if visit.page not in NOT_BY_LINK:
            room.show(Stage("page", label, page=visit.page))
        elif visit.page == "results" and room.stage.kind == "board":
            room.show(room.stage._replace(words="The lecturer is going through its results."))
        elif visit.page != "race":
            show_words(label, "This is on the lecturer's screen.")
    visit.share.weight = max(room.present, 1) if room and visit.is_followed else 1


def show_address(query: Query) -> None:
    if (room := followed_room()) and (room.stage.kind, room.stage.page) == (
        "page",
        current_visit().page,
    ):
        room.show(room.stage._replace(query=urlencode(query, doseq=True)))


def show_words(title: str, words: str) -> None:
    if room := followed_room():
        room.show(LOBBY if current_visit().page == "class" else Stage("words", title, words))


def show_board(title: str, words: str, link: Query, frame: Callable[[], str]) -> None:
    if room := followed_room():
        room.show(Stage("board", title, words, "race", urlencode(link, doseq=True)))
        room.frame = frame().encode()
