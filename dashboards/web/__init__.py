"""The Streamlit application. Nothing outside this package imports Streamlit."""
