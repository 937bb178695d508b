"""The race page: controls at the side, the live board on top, and charts below."""

import time

import streamlit as st

from pbpviz.errors import InputError
from pbpviz.runs.race import Race
from pbpviz.ui.board import show_board
from pbpviz.ui.controls import choose_experiment
from pbpviz.ui.frame import text
from pbpviz.ui.panels import show_history, show_panels
from pbpviz.ui.session import Session, current_session
from pbpviz.ui.toolbar import choose_view, transport

BOARD_SECONDS = 0.25
PANEL_SECONDS = 1.5
# Loading the kernels, and the script for the charts below, would hold up the board's first paint.
HEAD_START_SECONDS = 0.8


def show() -> None:
    session = current_session()
    top = st.container(gap="xsmall")
    try:
        with st.sidebar:
            experiment = choose_experiment(session.opening)
        with st.spinner("Preparing the data…", show_time=True):
            race = session.adopt(experiment)
    except InputError as error:
        # The race is only paused, so putting the input right brings it back.
        session.pause()
        with top:
            transport(session, can_run=False)
            text(str(error), "problem")
        return

    with top:
        transport(session, can_run=True)
        with st.container(gap="xsmall") if session.complaints else st.empty():
            for complaint in session.complaints:
                text(complaint, "notice")
        view = choose_view(race)
        st.fragment(show_board, run_every=_if_running(session, BOARD_SECONDS))(session, race, view)
        for note in race.problem.notes:
            text(note, "notice")
    if session.is_new:
        session.is_new = False
        time.sleep(HEAD_START_SECONDS)
    session.prepare_in_background()
    st.fragment(_below, run_every=_if_running(session, PANEL_SECONDS))(
        session, race, view.parameter
    )


def _if_running(session: Session, seconds: float) -> float | None:
    return seconds if session.is_running else None


def _below(session: Session, race: Race, parameter: int) -> None:
    show_history(session, race, parameter)
    show_panels(race, parameter)
