"""A Dask cluster as the workers of a sweep."""

import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from sipd.errors import InputError, notify
from sipd.inputs.values import shown
from sipd.sweeps.batches import other_version
from sipd.sweeps.workers import Workers
from sipd.version import __version__

_SECONDS_TO_CONNECT = 5
_SECONDS_BETWEEN_COUNTS = 2.0


class Cluster(Workers):
    """Workers may come and go. Dask gives the batches of a lost one to the others."""

    def __init__(self, client: Any) -> None:
        super().__init__(client.get_executor(pure=False), 0)
        self._client, self._known = client, set[str]()
        self._due, self._waiting = 0.0, False
        self.count()

    def count(self) -> int:
        if time.monotonic() >= self._due:
            try:
                self._survey()
            except InputError:
                raise
            except Exception as error:  # Dask has many ways to say so
                raise ConnectionError(f"the scheduler is lost ({error})") from None
            self._due = time.monotonic() + _SECONDS_BETWEEN_COUNTS
        return max(self._count, 1)  # an adaptive cluster grows only if it has work

    def _survey(self) -> None:
        def installed() -> str | None:  # nested, so that it travels whole to a worker without sipd
            try:
                import sipd
            except ImportError:
                return None
            return sipd.__version__

        threads = self._client.nthreads()
        if joined := threads.keys() - self._known:
            versions = self._client.run(installed, workers=list(joined), on_error="ignore")
            for address, version in versions.items():
                if version != __version__:
                    raise InputError(f"{address}: {other_version(version, __version__)}")
            self._known |= joined
        if not threads and not self._waiting:
            notify("the scheduler has no workers; the sweep waits for them")
        self._count, self._waiting = sum(threads.values()), not threads


@contextmanager
def connect(scheduler: Any) -> Iterator[Cluster]:
    """From an address, a cluster object or a client."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'a scheduler needs Dask; in a clone of sipd, run: pip install ".[cluster]"'
        ) from None
    with ExitStack() as stack:
        if not isinstance(scheduler, Client):
            if not hasattr(scheduler, "scheduler_address") and not str(scheduler).strip():
                raise InputError("scheduler is empty; give an address such as tcp://host:8786")
            try:
                with warnings.catch_warnings(action="ignore", category=ResourceWarning):
                    client = Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
            except (OSError, ValueError, TypeError) as error:
                raise InputError(
                    f"no Dask scheduler answers at {shown(scheduler)} ({error}); give the address "
                    "that `dask scheduler` prints, such as tcp://host:8786"
                ) from None
            stack.callback(client.close, timeout=_SECONDS_TO_CONNECT)
            scheduler = client
        yield Cluster(scheduler)
