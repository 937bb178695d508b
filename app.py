"""The app's entry point: `streamlit run app.py`."""

import streamlit as st

st.navigation([st.Page("pages/race.py", title="Race", default=True)], position="hidden").run()
