"""A chart on a page, with its title and its summary in words."""

import streamlit as st

from pbpviz.charts.vega import INK, Chart, Spec, thickened
from pbpviz.ui.parts import heading, text
from pbpviz.ui.visit import current_visit

PRESENTER_BOLDNESS = 1.8


def figure(title: str, chart: Chart, name: str, explanation: str = "") -> None:
    with st.container(gap="xxsmall"):
        heading(title, explanation)
        plot(title, chart, name)


def plot(title: str, chart: Chart, name: str, placeholder: str = "") -> None:
    """For a chart whose heading is drawn apart. A `placeholder` stands in for it."""
    with st.container(key=f"chart-{name}", gap=None):
        if placeholder:
            with st.container(
                height=chart.spec["height"], border=True, vertical_alignment="center"
            ):
                st.caption(placeholder, text_alignment="center")
        else:
            st.vega_lite_chart(chart.table, _dressed(chart.spec), width="stretch", alt=title)
            text(chart.summary, "explanation")


def _dressed(spec: Spec) -> Spec:
    """Streamlit's own labels are too pale for a projector."""
    is_presenting = current_visit().is_presenting
    size = 16 if is_presenting else 12
    words = {
        "labelFontSize": size, "titleFontSize": size + 1, "labelColor": INK, "titleColor": INK,
        "labelLimit": 320,
    }  # fmt: skip
    config = {"axis": words | {"titlePadding": 6, "labelPadding": 4}, "legend": words}
    frame = {"config": config, "padding": {"top": 4, "right": 4, "bottom": 2, "left": 0}}
    return thickened(spec, PRESENTER_BOLDNESS if is_presenting else 1) | frame
