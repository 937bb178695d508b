"""The paper's figures measured afresh, and sweeps of the viewer's own race."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from pbpviz.charts import formatting
from pbpviz.charts.sweep import KEY, Y_TITLE, obstacles, sweep_chart, sweep_table
from pbpviz.errors import InputError
from pbpviz.runs.finish import Finish
from pbpviz.sweeps.background import BackgroundSweep
from pbpviz.sweeps.folder import RESULTS, results_csv
from pbpviz.sweeps.paper import FIGURES, Size, sweep_of_figure
from pbpviz.sweeps.plan import OwnSweep, Sweep, numeric_settings, read_values, sweep_of_race
from pbpviz.ui.caps import limits
from pbpviz.ui.choices import Choices, control_row
from pbpviz.ui.figure import figure
from pbpviz.ui.link import link_to
from pbpviz.ui.parts import heading, page_title, table, text
from pbpviz.ui.session import current_session
from pbpviz.ui.sweeper import Sweeper
from pbpviz.ui.visit import current_visit, session_value

LEAD = "CPU time for 100 effective samples, measured here and now."
OWN = "race"
FRAME_SECONDS = 1.5


class Request(NamedTuple):
    sweep: Sweep
    claim: str = ""
    command: str = ""


def show() -> None:
    visit, top = current_visit(), st.container()
    sweeper = session_value("sweeper", lambda: Sweeper(visit))
    visit.work[visit.page] = sweeper
    try:
        with control_row() as choices:
            request = _choose(choices)
    except InputError as error:
        sweeper.stop()
        with top, page_title("The paper's figures", LEAD):
            st.button("Run", disabled=True, width=88)
        return text(str(error), "problem")

    running = sweeper.adopt(request.sweep)
    is_running, progress = running.is_running, running.progress
    with top, page_title("The paper's figures", LEAD):
        label, cannot_run = (
            "Resume" if running.has_begun else "Run",
            is_running or progress.is_complete,
        )
        st.button(label, "run", on_click=sweeper.run, disabled=cannot_run, type="primary", width=96)
        st.button("Stop", on_click=sweeper.stop, disabled=not is_running, width=88)
        st.button("Clear", on_click=sweeper.clear, disabled=not running.has_begun, width=88)
    results = st.fragment(_results, run_every=FRAME_SECONDS if is_running else None)
    return results(sweeper, running, request, is_running)


def _choose(choices: Choices) -> Request:
    titles = {name: f"{name}. {each.title}" for name, each in FIGURES.items()}
    with st.container(key="figure-choice"):
        name = choices.pick("figure", "Figure", titles | {OWN: "A sweep of your own race"})
    if name == OWN:
        return Request(_choose_own(choices))
    sizes = {"quick": "Quick: about two minutes", "paper": "The paper's: hours or days"}
    size: Size = (
        "paper" if choices.pick("size", "Size", sizes, as_radio=True) == "paper" else "quick"
    )
    command = f"pbpviz sweep {name} --out fig{name}" + " --size paper" * (size == "paper")
    return Request(sweep_of_figure(name, size), FIGURES[name].claim, command)


def _choose_own(choices: Choices) -> Sweep:
    session = current_session()
    own_names = {"setting", "values", *OwnSweep.model_fields}
    if link := choices.take_rest(own_names):
        session.experiment = session.opening(link)
        choices.complaints += session.complaints
    experiment = session.experiment
    choices.carry(link_to(experiment))
    controls, scope = experiment.controls(), experiment.model_name
    labels = {name: controls[name].label for name in numeric_settings(experiment)}
    setting = choices.pick("setting", "Setting", labels, scope=f"{scope}-{len(labels)}")
    stops = controls[setting].stops or [experiment.values()[setting]]
    usual = ", ".join(f"{stop:g}" for stop in stops[:: 1 + len(stops) // 6])
    values = choices.words("values", "Values", usual, f"{scope}-{setting}")
    own = choices.settings(OwnSweep)
    finish = Finish(seconds=own.seconds)
    if experiment.data:
        experiment = replace(experiment, data=replace(experiment.data, most_rows=limits().size))
    return sweep_of_race(experiment, setting, read_values(values), own.replicates, finish)


def _results(
    sweeper: Sweeper, running: BackgroundSweep, request: Request, was_running: bool
) -> None:
    sweeper.keep_alive()
    if running.is_running != was_running:
        st.rerun()
    sweep, progress, results = request.sweep, running.progress, running.progress.results
    left, right = st.columns([3, 2], gap="medium")
    with left, st.container(gap="xsmall"):
        words = formatting.progress(
            len(results), progress.total, progress.seconds_left(was_running)
        )
        st.progress(len(results) / progress.total, words)
        figure(sweep.title, sweep_chart(sweep, results), "sweep", KEY)
    with right, st.container(gap="xsmall"):
        if running.failure:
            text(f"The sweep stopped: {running.failure!r:.200}", "problem")
        if request.claim:
            text(f"The paper: {request.claim}", "result")
        heading(Y_TITLE, sweep.description)
        cells = sweep_table(sweep, results)
        table(
            [name.replace("ID ", "ID\N{NO-BREAK SPACE}") for name in cells.columns],
            cells.to_numpy().tolist(),
            "sweep",
        )
        for obstacle in obstacles(sweep, results):
            text(obstacle, "notice")
        st.download_button(
            "Download the points",
            lambda: results_csv(progress.results),
            RESULTS,
            "text/csv",
            on_click="ignore",
            disabled=not results,
        )
        if request.command:
            text("Points last as long as this tab. A terminal keeps them on disk:", "explanation")
            st.code(request.command, language=None)
