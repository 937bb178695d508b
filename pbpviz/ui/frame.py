"""What every page starts with, and the pieces of text that pages are made of."""

import functools
import gc
import html
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

import streamlit as st

from pbpviz.locations import APP_FOLDER

Style = Literal["title", "heading", "brand", "label", "explanation", "notice", "problem"]


@functools.cache
def asset(name: str) -> str:
    return (APP_FOLDER / "assets" / name).read_text(encoding="utf-8")


def open_page(title: str) -> None:
    st.set_page_config(page_title=f"{title} · pbpviz", layout="wide", initial_sidebar_state=310)
    st.html(f"<style>{asset('page.css')}</style>")


@contextmanager
def loading() -> Iterator[None]:
    """Give a fresh server's first viewer something to see while the samplers are imported."""
    slot = st.empty()
    if "numba" not in sys.modules:
        with slot.container():
            text("Loading pbpviz…", "title")
            _fetch_widget_scripts()
        gc.disable()  # Imports make many objects and no garbage, so collecting only delays them.
    try:
        yield
    finally:
        gc.enable()
    slot.empty()


def _fetch_widget_scripts() -> None:
    """A browser fetches each kind of widget's script at first sight. Let it use the wait."""
    with st.container(key="unseen"):
        st.button("Button")
        st.checkbox("Checkbox")
        st.file_uploader("File")
        st.number_input("Number")
        st.radio("Radio", ["Option"])
        st.selectbox("Selection", ["Option"])
        st.slider("Slider")
        st.text_input("Text")


def text(words: str, style: Style) -> None:
    """Show `words` just as they are. They may come from a user's file, so never as Markdown."""
    tag = {"title": "h1", "heading": "h2"}.get(style, "p")
    role = ' role="alert"' if style == "problem" else ""
    st.html(f'<{tag} class="{style}"{role}>{html.escape(words)}</{tag}>')
