"""Results in, figures out. Nothing here knows about Streamlit."""
