"""The workers of this process. One serves all calls, unless several threads call at once."""

from __future__ import annotations

import atexit
import contextlib
import os
import threading
from typing import Any, Callable, Iterator

from ._errors import WorkerError
from ._worker import Worker, environment

_lock = threading.Lock()
_idle: list[Worker] = []
_all: set[Worker] = set()


@contextlib.contextmanager
def serving(request: list[Any], tick: Callable[[], None]) -> Iterator[Worker]:
    """A worker that has accepted the request. It is stopped if the caller does not see the call through."""
    while True:
        worker, is_new = _take()
        is_accepted = False
        try:
            worker.send(request)
            worker.receive(tick)
            is_accepted = True
            yield worker
            break
        except BaseException as error:
            _retire(worker)

            # That a worker died while it was idle is no concern of this call.
            if is_new or is_accepted or not isinstance(error, WorkerError):
                raise
    with _lock:
        _idle.append(worker)


def _take() -> tuple[Worker, bool]:
    while True:
        with _lock:
            if not _idle:
                worker = Worker()
                _all.add(worker)
                return worker, True
            worker = _idle.pop()
        if worker.environment == environment():
            return worker, False
        _retire(worker)


def _retire(worker: Worker) -> None:
    try:
        worker.stop()
    finally:
        with _lock:
            _all.discard(worker)


def _stop_all() -> None:
    _idle.clear()
    for worker in list(_all):
        _retire(worker)


def _forget_all() -> None:
    for worker in _all:
        worker.forget()
    _all.clear()
    _idle.clear()
    _lock.release()


atexit.register(_stop_all)

# The child of a fork must neither talk to its parent's workers nor keep their sockets open.
os.register_at_fork(before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_forget_all)
