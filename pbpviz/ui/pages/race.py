"""The race page: controls at the side, the live board on top, and charts below."""

import time
from contextlib import suppress

import streamlit as st

from pbpviz.errors import InputError
from pbpviz.runs.race import Race
from pbpviz.ui.board import show_board
from pbpviz.ui.caps import load_within_limits
from pbpviz.ui.controls import choose_experiment
from pbpviz.ui.crowd import turn_to_draw
from pbpviz.ui.link import link_to
from pbpviz.ui.own_data import show_reading
from pbpviz.ui.pacing import choose_pacing
from pbpviz.ui.panels import show_history, show_panels
from pbpviz.ui.parts import text, write_address
from pbpviz.ui.reference import is_at_work
from pbpviz.ui.session import Session, current_session
from pbpviz.ui.toolbar import choose_view, transport
from pbpviz.ui.visit import current_visit, kept

# Loading the kernels, and the script for the charts below, would hold up the board's first paint.
HEAD_START_SECONDS = 0.8


def show() -> None:
    session, visit = current_session(), current_visit()
    visit.work[visit.page] = session
    opening = kept(visit.key("opening"), lambda: session.opening(visit.take_link()))
    top = st.container(gap="xsmall")
    experiment = None
    try:
        with turn_to_draw(), st.sidebar:
            experiment = choose_experiment(opening)
        with st.spinner("Preparing the data…", show_time=True):
            race = session.adopt(experiment)
    except InputError as error:
        # The race is only paused, so putting the input right brings it back.
        session.pause()
        with top:
            transport(session, can_run=False)
            text(str(error), "problem")
            if experiment and experiment.data:
                with suppress(InputError):  # The table may be sound, and only a setting wrong.
                    dataset = load_within_limits(experiment)
                    show_reading(experiment.model, dataset, dataset.notes)
        return

    with top:
        transport(session, can_run=True)
        write_address(link_to(experiment))
        with st.container(gap="xsmall") if session.complaints or experiment.data else st.empty():
            for complaint in session.complaints:
                text(complaint, "notice")
            if experiment.data:
                _reading(race, is_open=not (session.is_running or race.has_started))
        view = choose_view(race)
        pacing, is_watched = choose_pacing(), not visit.is_hidden
        seconds = pacing.board if session.is_running and is_watched else None
        st.fragment(show_board, run_every=seconds)(session, view)
        for note in () if experiment.data else race.problem.notes:
            text(note, "notice")
    if session.is_new:
        session.is_new = False
        time.sleep(HEAD_START_SECONDS)
    session.prepare_in_background()
    is_live = _panels_change(session, race)
    below = st.fragment(_below, run_every=pacing.panels if is_live and is_watched else None)
    below(session, view.parameter, is_live)


def _reading(race: Race, is_open: bool) -> None:
    problem = race.problem
    has_warning = any(note.startswith("Warning") for note in problem.notes)
    with st.expander("How your data were read" + ", with a warning" * has_warning, is_open):
        show_reading(problem.experiment.model, problem.dataset, problem.notes)


def _panels_change(session: Session, race: Race) -> bool:
    return session.is_running or is_at_work(session, race.problem)


def _below(session: Session, parameter: int, is_live: bool) -> None:
    race = session.race
    assert race is not None
    with turn_to_draw():
        show_history(session, race, parameter)
        show_panels(session, race, parameter)
    if _panels_change(session, race) != is_live:
        st.rerun()  # Only a run of the whole page can start or stop this fragment's timer.
