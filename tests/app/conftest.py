import os
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec

import pytest

QUIET_BROWSER = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
# Runs `sipd`, and reports on stderr each name that the server looks up or connects to.
WATCHED_SIPD = """
import sys
from sipd.cli import main

def watch(event, details):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname"):
        if "127.0.0.1" not in str(details[event == "socket.connect"]):
            print("contacted", details, file=sys.stderr)

sys.addaudithook(watch)
sys.exit(main())
"""


def lacking(reason):
    if os.environ.get("SIPD_REQUIRE_BROWSER") == "1":
        pytest.fail(f"{reason}, and SIPD_REQUIRE_BROWSER=1", pytrace=False)
    pytest.skip(reason)


@pytest.fixture(scope="module")
def browser():
    for module, extra in (("solara", "app"), ("playwright", "ci")):
        if find_spec(module) is None:
            lacking(f"{module} is not installed; it comes with the {extra} extra")
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if (program := next(found, None)) is None:
        lacking("there is no Chromium on the PATH")

    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET_BROWSER)


@pytest.fixture
def serve(browser, tmp_path):
    """Start `sipd app` with some flags, and return its process and address."""
    processes = []

    def start(*flags):
        process = subprocess.Popen(
            [sys.executable, "-c", WATCHED_SIPD, "app", "--port", "0", "--no-browser", *flags],
            env=os.environ | {"SOLARA_HOME": str(tmp_path)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        processes.append(process)
        address = re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())
        assert address, process.communicate(timeout=10)
        return process, address[0]

    yield start
    for process in processes:
        if process.returncode is None:
            process.kill()
            print(*process.communicate())
