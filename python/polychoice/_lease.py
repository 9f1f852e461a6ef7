"""How a search on an executor learns that nobody waits for it any more. Cancelling a future stops none that has begun."""

from __future__ import annotations

import contextlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from typing import NamedTuple


class Lease(NamedTuple):
    """A folder that exists while the call lasts."""

    path: str | None
    is_local: bool

    @staticmethod
    @contextlib.contextmanager
    def granted(executor: Executor) -> Iterator[Lease]:
        with contextlib.ExitStack() as stack:
            try:
                path = stack.enter_context(tempfile.TemporaryDirectory(prefix="polychoice-"))
            except OSError:
                path = None
            yield Lease(path, isinstance(executor, (ThreadPoolExecutor, ProcessPoolExecutor)))

    def watcher(self) -> Callable[..., bool]:
        """On a worker: a function that tells whether to stop. One on another machine never sees the folder."""
        path = self.path if self.path is not None and (self.is_local or os.path.exists(self.path)) else None
        is_cancelled = _dask_watcher()
        return lambda *_: path is not None and not os.path.exists(path) or is_cancelled()


def _dask_watcher() -> Callable[[], bool]:
    """Dask tells its workers of cancelled tasks, wherever they are."""
    try:
        worker = sys.modules["distributed.worker"]
        task = worker.get_worker().state.tasks[worker.thread_state.key]
    except (KeyError, ValueError, AttributeError):
        return lambda: False
    return lambda: bool(task.state == "cancelled")
