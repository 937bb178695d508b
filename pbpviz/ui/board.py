"""The live board: a lane for each method, and the ranking."""

import time

import streamlit as st

from pbpviz.charts.board import as_text, board_frame
from pbpviz.charts.traces import View
from pbpviz.runs.race import Race
from pbpviz.ui.crowd import turn_to_draw
from pbpviz.ui.pacing import current_pacing, is_outdated, time_to_send
from pbpviz.ui.parts import canvas_component
from pbpviz.ui.session import Session

# After Run, this short wait puts a trace in the very first frame.
FIRST_SLICE_SECONDS = 0.04


def show_board(session: Session, view: View) -> None:
    race = session.race
    assert race is not None
    session.keep_alive()
    if session.is_running and is_outdated():
        st.rerun()
    if not race.has_started:
        race.wait(FIRST_SLICE_SECONDS)
    _draw(session, race, view)


@time_to_send()
@turn_to_draw()
def _draw(session: Session, race: Race, view: View) -> None:
    summaries = session.summaries(race, view.parameter, current_pacing().figures)
    frame = board_frame(
        race.problem, race.results(), summaries, view, _message(session, race, view)
    )
    canvas_component("board")(data=as_text(frame), key="board")


def _message(session: Session, race: Race, view: View) -> str:
    if race.failure is not None:
        return f"The race stopped: {race.failure!r:.200}. Press Reset to start again."
    if session.is_running and not race.is_prepared:
        waited = time.monotonic() - session.started_at
        if waited < 1:
            return "Starting…"
        ready = sum(lane.is_prepared for lane in race.lanes)
        return (
            f"Compiling the samplers: {ready} of {len(race.lanes)} ready after {waited:.0f} s. "
            "Each is compiled once for each model."
        )
    if not race.has_started:
        return "" if session.is_running else "Press Run to start the race."
    if not view.show_warmup and not any(lane.sampling.updates for lane in race.lanes):
        return "So far there is only warm-up, which is hidden."
    return ""
