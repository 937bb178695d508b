"""The lecturer's Class page: the way in, the roll, the contest and the downloads."""

from functools import partial
from html import escape
from urllib.parse import urlsplit

import segno
import streamlit as st

from pbpviz.classroom.room import Room
from pbpviz.classroom.rooms import ROOMS
from pbpviz.errors import InputError
from pbpviz.exports.classroom import entries_csv, votes_csv
from pbpviz.ui.choices import Choices
from pbpviz.ui.classroom.join_link import network_hosts, origin_of, origins
from pbpviz.ui.classroom.leading import browser_secret, take_up
from pbpviz.ui.classroom.secret import secret_in
from pbpviz.ui.classroom.tune import show_contest
from pbpviz.ui.navigation import script_of
from pbpviz.ui.parts import cards, heading, page_title, text
from pbpviz.ui.server import class_path
from pbpviz.ui.visit import current_visit

ENDED, ROLL_SECONDS = "ended-class", 1.0
ACTIVITIES = {
    "Follow": "Students' screens show your page and your race, which is computed once for all.",
    "Vote": "Before a race or a lesson's round, press Ask the room. Then reveal the bars.",
    "Tune": "Each student enters a lane. All get the same CPU time, and a board ranks them.",
}
LOCAL_ONLY = (
    "This server listens only on this computer, so phones cannot reach it. To open it to your "
    "network, stop it, run “pbpviz app --host 0.0.0.0”, and start the class again."
)


def show() -> None:
    Choices().publish()
    if (room := current_visit().room) is None:
        return _before_class()
    with page_title(f"Class {room.code}", "Students follow the tab that last opened a page."):
        section = st.segmented_control(
            "Section", ("Join", "Tune"), default="Tune" if room.contest else "Join", required=True,
            key=current_visit().key("section"), label_visibility="collapsed",
        )  # fmt: skip
        _downloads(room)
        st.button("End the class", on_click=_end, args=[room])
    if section == "Tune":
        return show_contest(room)
    way_in, roll = st.columns(2, gap="large")
    with way_in:
        _way_in(room)
    with roll, st.container(gap="xsmall"):
        _door(room)
        st.fragment(_roll, run_every=ROLL_SECONDS)(room)
    return None


def _before_class() -> None:
    visit = current_visit()
    page_title("A live class", "Students join from their phones, with a name and no account.")
    if st.button("Start a class", type="primary", disabled=visit.is_inside):
        try:
            room = ROOMS.start(browser_secret())
        except InputError as error:
            text(str(error), "problem")
        else:
            room.attempts = st.session_state.get("attempts", {})
            st.session_state.pop(ENDED, None)
            take_up(visit, "Class", has_arrived=True)
            st.rerun()
    if ended := st.session_state.get(ENDED):
        with st.container(horizontal=True, vertical_alignment="center"):
            text("The class has ended. Its votes and entries last as long as this tab.", "result")
            _downloads(ended)
    for (title, words), card in zip(ACTIVITIES.items(), cards(), strict=False):
        with card, st.container(gap="xsmall"):
            heading(title)
            text(words, "prose")
    heading("Are you a student?")
    # A whole new page is loaded, since the students' one is not Streamlit's.
    link = f"{class_path()}?room="
    st.html(f'<a style="color: inherit" href="{link}">Enter the code of your class</a>')


def _end(room: Room) -> None:
    room.end()
    st.session_state[ENDED] = room


def _downloads(room: Room) -> None:
    for name, write in (("votes", votes_csv), ("entries", entries_csv)):
        label = f"{name.capitalize()} (CSV)"
        st.download_button(
            label, partial(write, room), f"{name}.csv", "text/csv", on_click="ignore"
        )


def _way_in(room: Room) -> None:
    page, port = st.context.url or "http://localhost", st.get_option("server.port")
    reachable = origins(page, st.get_option("server.address"), port, network_hosts())
    origin = reachable[0] if reachable else origin_of(urlsplit(page))
    card = st.empty()
    if len(reachable) > 1:
        origin = st.selectbox("If phones cannot open it, try another address", reachable)
    if not reachable:
        text(LOCAL_ONLY, "warning")
    if not secret_in(st.context.cookies):
        text("This browser refuses cookies, so a reload would lose you the lead.", "warning")
    link = f"{origin}{class_path()}?room={room.code}"
    picture = segno.make(link, error="m").svg_data_uri(light="white", border=2)
    card.html(
        f'<div class="way-in"><img src="{escape(picture)}" alt="A QR code of the link">'
        f'<div><p>Class code</p><p class="code">{room.code}</p></div>'
        f'<a href="{escape(link)}" target="_blank">{escape(link)}</a></div>'
    )


def _door(room: Room) -> None:
    def switch(label: str, name: str) -> None:
        def change() -> None:
            with room.changing():
                setattr(room, name, st.session_state[key])

        key = current_visit().key(f"{room.code}-{name}")
        st.toggle(label, getattr(room, name), key=key, on_change=change)

    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        switch("Open to newcomers", "is_open")
        switch("Hide names", "hides_names")
        with st.container(width="content", key="next-step"):
            st.page_link(script_of("lessons"), label="Go to the lessons")


def _roll(room: Room) -> None:
    names, students = room.names(), room.roll
    away = len(students) - room.present
    heading(f"{len(students)} joined", f"{away} not connected now, shown pale." if away else "")
    items = "".join(
        f'<li class="{"" if each.tabs else "away"}">'
        f"<bdi>{escape(names.get(each.number, ''))}</bdi></li>"
        for each in students
    )
    st.html(f'<ul class="roll">{items}</ul>')
    with st.container(horizontal=True, vertical_alignment="bottom"):
        # A selectbox shows its options as plain text.
        number = st.selectbox(
            "Remove a student", list(names), None, lambda number: names.get(number, ""),
            key=current_visit().key("to-remove"), placeholder="Choose a name",
        )  # fmt: skip
        st.button("Remove", on_click=room.remove, args=[number], disabled=number is None)
