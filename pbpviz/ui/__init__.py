"""The Streamlit front end. No other part of the package imports Streamlit."""
