"""The charts below the board, and the table of earlier races."""

import streamlit as st

from pbpviz.charts.draws import autocorrelation_chart, joint_chart, posterior_chart
from pbpviz.charts.history import history_chart, history_table
from pbpviz.charts.latent import latent_chart, shows_truth
from pbpviz.charts.vega import HEIGHT
from pbpviz.diagnostics.summary import FEWEST_DRAWS
from pbpviz.runs.race import Race
from pbpviz.ui.figure import plot
from pbpviz.ui.parts import heading, text
from pbpviz.ui.reference import reference_draws, reference_switch
from pbpviz.ui.session import Session


def show_panels(session: Session, race: Race, parameter: int) -> None:
    problem, results = race.problem, race.results()
    parameters, is_simulated = problem.posterior.parameters, problem.dataset.truth is not None
    symbol = parameters[parameter].symbol
    has_draws = any(result.sampling.updates >= FEWEST_DRAWS for result in results)
    waiting = "" if has_draws else "Appears once warm-up is over."

    left, right = st.columns(2, gap="medium")
    with left:
        reference, remark = reference_draws(session, problem, parameter)
        with st.container(gap=None):
            with st.container(
                horizontal=True, vertical_alignment="center", key="posterior-heading"
            ):
                text(f"Posterior of {symbol}", "heading")
                reference_switch()
            text(remark + " Dashed: the true value." * is_simulated, "explanation")
        chart = posterior_chart(problem, results, parameter, reference)
        plot(f"Posterior of {symbol}", chart, "posterior", waiting * (reference is None))
    with right:
        heading(f"Autocorrelation of {symbol}", "The sooner it falls, the sooner a chain forgets.")
        chart = autocorrelation_chart(problem, results, parameter)
        plot(f"Autocorrelation of {symbol}", chart, "autocorrelation", waiting)

    left, right = st.columns(2, gap="medium")
    with left:
        with st.container(horizontal=True, vertical_alignment="center"):
            truth = " Cross: the true values." * is_simulated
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
        plot("Joint plot", chart, "joint", waiting * (reference is None))
    with right:
        truth = " Dashed: the truth." * shows_truth(problem)
        heading("Data, and chain 1's latent variables", problem.posterior.picture.caption + truth)
        plot("Data and latent variables", latent_chart(problem, results), "latent")


def show_history(session: Session, race: Race, parameter: int) -> None:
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
            records = earlier + session.current_record([parameter])
            table, chart = history_table(records, name), history_chart(records, name)
            left, right = st.columns(2, gap="medium")
            with left, st.container(key="history-table"):
                st.dataframe(table[::-1], hide_index=True, height=min(HEIGHT, 38 + 35 * len(table)))
            with right:
                plot("Earlier races", chart, "history", "No ESS yet." * chart.table.empty)
