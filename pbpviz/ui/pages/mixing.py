"""What mixing is: two chains on one narrow ridge (Fig. 1)."""

import streamlit as st

from pbpviz.charts.mixing import memory_chart, trace_chart, walk_frame
from pbpviz.teaching.mixing import MOST_STEPS, MixingSettings, Walks
from pbpviz.ui.choices import control_row
from pbpviz.ui.figure import figure
from pbpviz.ui.parts import page_title, play_button, show_canvas, stop_playing, text
from pbpviz.ui.visit import session_value

MANY_STEPS, PLAYED_STEPS, PLAY_SECONDS = 500, 8, 0.7


def show() -> None:
    walks, top = session_value("walks", Walks), st.container()
    with control_row() as choices:
        walks.adopt(choices.settings(MixingSettings))
    lead = "A chain mixes well if it soon crosses the whole posterior. Which of these two will?"
    with top, page_title("What mixing is", lead):
        is_over = walks.steps >= MOST_STEPS
        st.button("One step", on_click=walks.advance, args=[1], type="primary", disabled=is_over)
        st.button("Many steps", on_click=walks.advance, args=[MANY_STEPS], disabled=is_over)
        is_playing = play_button("mixing", not is_over)
        st.button("Reset", on_click=walks.reset)
    st.fragment(_pictures, run_every=PLAY_SECONDS if is_playing else None)(walks, is_playing)


def _pictures(walks: Walks, is_playing: bool) -> None:
    if is_playing:
        walks.advance(PLAYED_STEPS)
        if walks.steps >= MOST_STEPS:
            stop_playing("mixing")
            st.rerun()
    left, right = st.columns([5, 3], gap="medium")
    with left, st.container(gap="xsmall"):
        frame = walk_frame(walks.walkers, walks.settings.correlation)
        show_canvas("walk", frame, "walk")
        text(_moral(walks), "result")
        text(
            "Grey is the posterior, a line an accepted move, and × a rejected one. Both have "
            "their best jump size. ? marks a rough ESS.",
            "explanation",
        )
    with right:
        figure("Trace of θ", trace_chart(walks.walkers), "trace")
        figure("Autocorrelation of θ", memory_chart(walks.walkers), "memory")


def _moral(walks: Walks) -> str:
    single, joint = (walker.summary().ess for walker in walks.walkers)
    if walks.steps < MANY_STEPS or not single or not joint:
        return (
            "One moves θ, and then ξ. The other moves both at once, along the ridge, as a PBP does."
        )
    return (
        f"{walks.steps:,} steps are worth about {single:,.0f} independent draws if taken one at a "
        f"time, and {joint:,.0f} if joint."
    )
