"""The switch that lays the reference posterior under the methods' own."""

import streamlit as st

from pbpviz.charts import figures
from pbpviz.diagnostics.store import Draws
from pbpviz.runs.problem import Problem
from pbpviz.runs.race import Race
from pbpviz.runs.reference import LEAST_ESS, is_fit_to_show
from pbpviz.ui.session import Session
from pbpviz.ui.visit import current_visit

KEY = "show-reference"


def reference_switch() -> None:
    st.toggle(
        "Reference",
        key=KEY,
        persist_state="session",
        help="The posterior with the latent variables integrated out exactly. A method whose "
        "histogram differs from it is wrong so far, however settled its trace looks.",
    )


def is_at_work(session: Session, problem: Problem) -> bool:
    return bool(st.session_state.get(KEY)) and not session.reference(problem).is_over


def reference_draws(session: Session, problem: Problem, parameter: int) -> tuple[Draws | None, str]:
    """The reference's draws once they are good enough to show, and a line on how it is doing."""
    if not st.session_state.get(KEY):
        return None, "Given time, every method finds the same one."
    race = session.reference(problem)
    race.run(current_visit().lease())
    return _progress(race, parameter)


def _progress(race: Race, parameter: int) -> tuple[Draws | None, str]:
    (result,) = race.results()
    if result.declined or race.failure:
        return None, f"No reference. {result.declined or repr(race.failure)[:200]}"
    if not result.sampling.updates:
        return None, f"Reference: {(result.stage or 'warming up').lower()}…"
    summary = result.summary(parameter, "arviz")
    if is_fit_to_show(summary):
        rising = "" if race.is_over else ", rising"
        return result.draws, f"Grey: the reference (ESS {figures.number(summary.ess)}{rising})."
    if race.is_over:
        return None, "No reference: its own chains did not mix well enough."
    return None, f"Reference: ESS {figures.number(summary.ess)} of the {LEAST_ESS} that it needs…"
