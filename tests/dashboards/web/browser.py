"""A dashboard process and a browser to look at it, for the tests and for benchmarks/pages.py."""

import re
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

PAGES = {
    "Portfolio": "",
    "Today": "today",
    "Yesterday": "yesterday",
    "Hotel": "hotel",
    "Cover": "cover",
    "Roster": "roster",
    "Sharing": "sharing",
    "Forecast": "forecast",
    "Runs and data": "runs",
}
NO_BROWSER = "Chromium is not on PATH (on Debian: apt-get install chromium)"
_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
_DRAWN = """() =>
    document.querySelector('[data-test-script-state=notRunning]')
    && document.querySelector('.innshift h1, [data-testid=stException]')
    && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]')
    && [...document.querySelectorAll('[data-testid=stVegaLiteChart]')].every(c => c.querySelector('.marks'))
"""


def find_chromium():
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)
        yield browser
        browser.close()


class Address(str):
    """A dashboard's address. `link` is the one that it printed, which signs in its owner."""


def spare_port():
    with socket.create_server(("127.0.0.1", 0)) as spare:
        return spare.getsockname()[1]


@contextmanager
def dashboard(folder, environment=None):
    """Yields the address and the process of `innshift dashboard`."""
    port = spare_port()
    command = [sys.executable, "-P", "-m", "flows", "dashboard", str(folder), "--port", str(port)]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True, env=environment) as process:
        try:
            address = Address(f"http://127.0.0.1:{port}/")
            if not (printed := re.search(r"http\S+", process.stdout.readline())):
                raise RuntimeError("The dashboard did not start.")
            address.link = printed[0]
            yield address, process
        finally:
            process.terminate()


def wait_until_drawn(page, text):
    """Until the page that says `text` has all its tables and charts."""
    page.locator(".innshift", has_text=text).first.wait_for()
    page.wait_for_function(_DRAWN, polling=25)


def open_from_menu(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).locator("visible=true").first.click()
