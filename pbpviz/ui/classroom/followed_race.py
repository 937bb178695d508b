"""The race page's part in a class: what the room sees of it, and the vote on its winner."""

from collections.abc import Callable
from urllib.parse import urlencode

import streamlit as st

from pbpviz.charts.board_frame import BoardFrame, as_text
from pbpviz.runs.finish_line import finishers, outcome_of
from pbpviz.settings import Group
from pbpviz.ui.classroom import leading, vote
from pbpviz.ui.link import link_to
from pbpviz.ui.session import Session
from pbpviz.ui.visit import current_visit

NO_WINNER = "No clear winner"


def send_frame(session: Session, frame: BoardFrame, draw: Callable[[], BoardFrame]) -> None:
    if room := leading.followed_room():
        experiment, title = session.experiment, session.experiment.model.title
        if experiment.data and room.shown_upload != _upload_hash(session):
            leading.show_words(title, "The lecturer is working on data that are not shared.")
        else:
            link = link_to(experiment, session.seconds)
            if frame["banner"] and frame["banner"]["state"] == "Ready":
                frame = frame | {"message": "The lecturer will start the race."}
            leading.show_board(title, _setting_words(session), link, lambda: as_text(frame))


def ask_button(session: Session) -> None:
    labels = [lane.label for lane in session.experiment.lanes]
    vote.ask_button(_subject(session), "Which lane will win?", [*labels, NO_WINNER])


def show_class_row(session: Session) -> None:
    room = leading.followed_room()
    with st.container() if room and session.experiment.data else st.empty():
        if room and session.experiment.data:
            upload = _upload_hash(session)
            is_shown = st.toggle(
                "Show this race on your upload to the room",
                room.shown_upload == upload,
                key=current_visit().key(f"show-{upload}"),
                help="Students then see its traces and figures. They never get the file.",
            )
            room.shown_upload = upload if is_shown else None
    if room and room.poll:
        vote.note_race(_subject(session), session.is_running, *_answer(session))
    vote.show_vote()


def _answer(session: Session) -> tuple[list[int], str]:
    if not session.is_finished:
        return [], ""
    _, results, summaries = session.snapshot(0, 0)
    sentence, winners = outcome_of(finishers(results, summaries))
    places = [place for place, result in enumerate(results) if result.lane.label in winners]
    return places if len(places) == 1 else [*places, len(results)], sentence


def _subject(session: Session) -> str:
    return urlencode(link_to(session.experiment, session.seconds), doseq=True)


def _upload_hash(session: Session) -> int:
    data = session.experiment.data
    return hash(tuple(file.content for file in data.files)) if data else 0


def _setting_words(session: Session) -> str:
    controls, values = session.experiment.controls(), session.experiment.values()
    shown = (name for name, control in controls.items() if control.group is Group.SCENARIO)
    return " · ".join(f"{controls[name].label} {values[name]:,}" for name in shown)
