"""Serving the page to this computer alone."""

import logging
import os
import socket
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from sipd.app.form import Entries
from sipd.errors import InputError, Notice

HOST, USUAL_PORT = "127.0.0.1", 8765
_NEEDED = ("solara", "altair", "uvicorn", "starlette")
# Solara reads these on import. By default it reports its use, and fetches scripts from a CDN.
_SOLARA = {
    "SOLARA_APP": "sipd.app.page",
    "SOLARA_MODE": "production",
    "SOLARA_TELEMETRY_MIXPANEL_ENABLE": "false",
    "SOLARA_ASSETS_PROXY": "true",
    "SOLARA_ASSETS_CDN": "offline:/",
    "SOLARA_THEME_SHOW_BANNER": "false",
    "SOLARA_THEME_LOADER": "plain",
    "SOLARA_THEME_TITLE": "sipd",
}
_SECONDS_TO_STOP = 3


def require_extra() -> None:
    """Say what to install, if anything is missing."""
    if missing := [name for name in _NEEDED if find_spec(name) is None]:
        raise InputError(
            f"the live view needs the app extra ({missing[0]} is missing); in a clone of sipd's "
            'repository, run: pip install ".[app]"'
        )


def listen(port: int | None) -> socket.socket:
    """Claim the port. For None, the usual one if it is free; for 0, or else, any."""
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        reason = os.strerror(error.errno or 0).lower()
        raise InputError(f"port = {port}: {reason}; give another, or 0 for any free one") from None


@contextmanager
def serving(listener: socket.socket, entries: Entries) -> Iterator[threading.Thread]:
    """Serve from a thread, which leaves Ctrl-C to the command line."""
    os.environ.update(_SOLARA)
    warnings.simplefilter("ignore", Notice)  # the page shows them
    warnings.filterwarnings("ignore", "Cookies with samesite")  # advice for public servers
    warnings.filterwarnings("ignore", ".*ComponentsView.* early return")  # in Mesa 3.3

    import uvicorn
    from solara.server.starlette import app
    from starlette.middleware.trustedhost import TrustedHostMiddleware

    from sipd.app import live, page

    page.first_entries.update(entries)
    # A web page elsewhere could otherwise reach us, by pointing its own host name at 127.0.0.1.
    guarded = TrustedHostMiddleware(app, allowed_hosts=[HOST, "localhost"])
    config = uvicorn.Config(
        guarded, loop="asyncio", log_level="error", timeout_graceful_shutdown=1, lifespan="on"
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
    thread.start()
    try:
        while not server.started:
            if not thread.is_alive():
                raise OSError("the live view's server did not start")
            time.sleep(0.05)
        yield thread
    finally:
        logging.disable()  # Solara complains of each page that it can no longer reach
        live.closing.set()
        server.should_exit = True
        thread.join(_SECONDS_TO_STOP)
