"""The charts below the board, and the table of earlier races."""

import streamlit as st

from pbpviz.charts.draws import autocorrelation_chart, joint_chart, posterior_chart
from pbpviz.charts.history import history_chart, history_table
from pbpviz.charts.latent import latent_chart, shows_truth
from pbpviz.charts.vega import HEIGHT
from pbpviz.diagnostics.summary import FEWEST_DRAWS
from pbpviz.ui.figure import plot
from pbpviz.ui.parts import heading
from pbpviz.ui.reference import Reference
from pbpviz.ui.session import Session
from pbpviz.ui.visit import current_visit

STALEST_RECORD_SECONDS = 6


def show_panels(session: Session, parameter: int, exact: Reference | None) -> None:
    assert session.playback is not None
    problem, results = session.playback.race.problem, session.playback.results()
    reference, remark = None, "Given time, every method finds the same one."
    if exact is not None:
        reference, words = exact.draws(parameter, current_visit().lease())
        remark = remark if reference is None else f"Grey: the {words}."
    parameters, is_simulated = problem.posterior.parameters, problem.dataset.truth is not None
    symbol = parameters[parameter].symbol
    has_draws = any(result.sampling.updates >= FEWEST_DRAWS for result in results)
    waiting = "" if has_draws else "Appears once warm-up is over."

    left, right = st.columns(2, gap="medium")
    with left:
        truth = " Dashed: the true value." if is_simulated else ""
        heading(f"Posterior of {symbol}", remark + truth)
        chart = posterior_chart(problem, results, parameter, reference)
        plot(f"Posterior of {symbol}", chart, "posterior", waiting if reference is None else "")
    with right:
        heading(f"Autocorrelation of {symbol}", "The sooner it falls, the sooner a chain forgets.")
        chart = autocorrelation_chart(problem, results, parameter)
        plot(f"Autocorrelation of {symbol}", chart, "autocorrelation", waiting)

    left, right = st.columns(2, gap="medium")
    with left:
        with st.container(horizontal=True, vertical_alignment="center"):
            truth = " Cross: the true values." if is_simulated else ""
            heading(f"Joint plot: {symbol} against", f"A narrow ridge is hard to walk.{truth}")
            others = [k for k in range(len(parameters)) if k != parameter]
            partner = problem.posterior.partner
            other = st.selectbox(
                "Second parameter of the joint plot",
                others,
                others.index(partner) if partner in others else 0,
                format_func=lambda k: parameters[k].symbol,
                label_visibility="collapsed",
                width=90,
                key=f"{problem.experiment.model_name}-{len(parameters)}-{parameter}-joint",
                persist_state="session",
            )
        chart = joint_chart(problem, results, parameter, other, reference)
        plot("Joint plot", chart, "joint", waiting if reference is None else "")
    with right:
        truth = " Dashed: the truth." if shows_truth(problem) else ""
        heading("Data, and chain 1's latent variables", problem.posterior.picture.caption + truth)
        plot("Data and latent variables", latent_chart(problem, results), "latent")


def show_history(session: Session, parameter: int) -> None:
    race = session.race
    assert race is not None
    name, symbol, _ = race.problem.posterior.parameters[parameter]
    earlier = session.earlier_of_this_model()
    with st.container(horizontal=True, vertical_alignment="center", key="history-heading"):
        explanation = "Change a control, and the race so far is kept here for comparison."
        if earlier:
            explanation = "The current race joins in too. A hollow dot or a ? is unreliable."
        heading(f"Earlier races: ESS/sec of {symbol}", explanation)
        if earlier:
            st.button("Clear", on_click=session.forget_earlier)
    with st.container():
        if earlier:
            age = STALEST_RECORD_SECONDS if session.is_running else 0
            records = earlier + session.current_record([parameter], age)
            table, chart = history_table(records, name), history_chart(records, name)
            left, right = st.columns(2, gap="medium")
            with left, st.container(key="history-table"):
                st.dataframe(table[::-1], hide_index=True, height=min(HEIGHT, 38 + 35 * len(table)))
            with right:
                plot("Earlier races", chart, "history", "No ESS yet." if chart.table.empty else "")
