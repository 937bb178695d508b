"""Notes on the data and the answer, with warnings first and in a colour of their own."""

from collections.abc import Iterable

import streamlit as st

from pbpviz.models.base import is_warning
from pbpviz.ui.parts import text


def show_notes(notes: Iterable[str]) -> None:
    ordered = sorted(notes, key=lambda note: not is_warning(note))
    with st.container(gap="xxsmall") if ordered else st.empty():
        for note in ordered:
            text(note, "warning" if is_warning(note) else "notice")
