"""The script that Streamlit runs for each view of a page. Its argument is the portfolio's folder."""

import sys
from pathlib import Path

from dashboards.web.navigation import show_dashboard

if __name__ == "__main__":
    show_dashboard(Path(sys.argv[1]))
