"""One call of the worker, from the request to the answer."""

from __future__ import annotations

import contextlib
import os
from typing import Any

from . import _messages, _pool
from ._errors import ResourceError, WorkerError
from ._progress import Display, Progress
from ._settings import Settings

# By the exit code that the program would have.
_ERRORS = {2: ValueError, 4: ResourceError}


def exchange(verb: str, keywords: dict[str, Any], display: Display, file: bytes | None = None) -> tuple[str, Any]:
    """The kind of the answer, and the answer."""
    settings = Settings(keywords)
    request = {"verb": verb, "language": "python", "settings": settings.values, "file": file}
    with contextlib.suppress(FileNotFoundError):
        request["folder"] = os.getcwd()

    with contextlib.closing(display), _pool.serving(_messages.encode(request), display.tick) as worker:
        while True:
            message = worker.receive(display.tick)
            if message["kind"] == "progress":
                display.show(Progress(message["phase"], message["detail"], message["fraction"]))
            elif message["kind"] == "evaluate":
                values = settings.functions[int(message["function"])](message["coordinates"])
                worker.send(_messages.encode({"values": values}))
            else:
                break

    if message["kind"] == "error":
        raise _ERRORS.get(message["code"], WorkerError)(message["message"])
    return message["kind"], message["answer"]
