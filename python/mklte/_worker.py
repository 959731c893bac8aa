"""One process of the program, and the socket to it."""

from __future__ import annotations

import contextlib
import os
import signal
import socket
import subprocess
import tempfile
from typing import Any, Callable

from _mklte_program import program

from . import _messages
from ._errors import WorkerError

# While it waits, a call looks up this often to move the progress on and to see that the worker lives.
_TICK_SECONDS = 0.25

# A worker whose socket is closed stops within two seconds, unless the machine is overloaded.
_PATIENCE_SECONDS = 10

_LAST_WORDS_BYTES = 2000


def environment() -> dict[str, str]:
    """The variables that the program heeds. A worker serves only as long as they stay as they were."""
    return {name: os.environ[name] for name in os.environ if name.startswith(("MKL", "OMP_", "PATH", "TMPDIR"))}


class Worker:
    """Serves one call at a time, and ends by itself when its socket closes."""

    def __init__(self) -> None:
        self.environment = environment()
        path = os.environ.get("MKLTE_PROGRAM") or program()
        self._log = tempfile.TemporaryFile()
        self._socket, theirs = socket.socketpair()
        self._socket.settimeout(_TICK_SECONDS)
        theirs.setblocking(True)
        try:
            # In a session of its own it does not get the terminal's Ctrl-C. Without diagnostics .NET makes no files.
            self._process = subprocess.Popen(
                [path, "--worker"], stdin=theirs.fileno(), stdout=self._log, stderr=self._log,
                start_new_session=True, env={"DOTNET_EnableDiagnostics": "0", **os.environ})
        except OSError as error:
            self._socket.close()
            self._log.close()
            raise WorkerError(f"The program {path} does not start: {error.strerror}. "
                              "It needs Linux on x86-64, and a disk from which programs may run.") from error
        finally:
            theirs.close()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def send(self, pieces: list[Any]) -> None:
        """Sends an encoded message."""
        for piece in pieces:
            self._transfer(self._socket.send, memoryview(piece), lambda: None)

    def receive(self, tick: Callable[[], None]) -> dict[str, Any]:
        """The next message. `tick` is called a few times a second while there is none."""
        return _messages.decode(lambda buffer: self._transfer(self._socket.recv_into, buffer, tick))

    def stop(self) -> None:
        """Cancels any work and waits for the process to end. A second interrupt kills it."""
        with contextlib.suppress(OSError):
            self._socket.shutdown(socket.SHUT_RDWR)
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_PATIENCE_SECONDS)
        finally:
            self._process.kill()
            self._process.wait()
            self.forget()

    def forget(self) -> None:
        """Lets go of the process and leaves it running, as the child of a fork must."""
        self._socket.close()
        self._log.close()
        self._process.poll()

    def _transfer(self, move: Callable[[memoryview], int], rest: memoryview, tick: Callable[[], None]) -> None:
        while rest:
            try:
                moved = move(rest)
            except socket.timeout:
                if not self.is_alive:
                    raise self._death() from None
                tick()
                continue
            except ConnectionError:
                moved = 0
            if moved == 0:
                raise self._death() from None
            rest = rest[moved:]

    def _death(self) -> WorkerError:
        # A worker that was killed could not stop the gmsh that it had started.
        with contextlib.suppress(OSError):
            os.killpg(self._process.pid, signal.SIGTERM)
        code = self._process.wait()
        cause = (f"ended with code {code}" if code >= 0
                 else "was killed, perhaps by the system for want of memory" if code == -signal.SIGKILL
                 else f"was ended by signal {-code}")
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - _LAST_WORDS_BYTES))
        last_words = self._log.read().decode(errors="replace")
        return WorkerError(f"The worker {cause}. The next call starts a new one.\n{last_words}".strip())
