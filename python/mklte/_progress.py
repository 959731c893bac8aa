"""Shows where a long call stands."""

from __future__ import annotations

import sys
import time
from dataclasses import dataclass
from typing import Callable

# A shorter call shows nothing, so that a loop of them stays quiet.
_SILENT_SECONDS = 1.0

_SECONDS_BETWEEN_LOG_LINES = 10.0

# A live line that wraps cannot be written over.
_LIVE_COLUMNS = 79


@dataclass(frozen=True)
class Progress:
    """Where a call stands, for a function given as `progress`.

    Attributes:
        phase: "mesh", "assembly", "factorization", "eigensolve" or "output".
        detail: A few words for people to read; may be empty.
        fraction: The finished share of the phase, from 0 to 1, or None if that is not known.
    """

    phase: str
    detail: str
    fraction: float | None

    def __str__(self) -> str:
        share = "" if self.fraction is None else f" ({self.fraction:.0%})"
        return f"{self.phase}: {self.detail}{share}" if self.detail else self.phase + share


class Display:
    """Hands progress to a function, or writes it to standard error: as a live line where one can be seen."""

    def __init__(self, choice: bool | Callable[[Progress], object] | None) -> None:
        self._listener = choice if callable(choice) else None
        self._is_shown = sys.stderr is not None and (choice is None or choice is True)
        self._start = time.monotonic()
        self._silence = 0.0 if choice else _SILENT_SECONDS
        self._latest: Progress | None = None
        self._logged = ("", 0.0)
        self._has_live_line = False

    def show(self, progress: Progress) -> None:
        """Takes the latest report."""
        self._latest = progress
        if self._listener:
            self._listener(progress)
        self.tick()

    def tick(self) -> None:
        """Brings the display up to date."""
        seconds = time.monotonic() - self._start
        if not self._is_shown or self._latest is None or seconds < self._silence:
            return
        line = f"mklte [{seconds:5.1f} s] {self._latest}"
        logged_phase, logged_at = self._logged
        if sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"):
            self._has_live_line = True
            self._write("\r" + line[:_LIVE_COLUMNS].ljust(_LIVE_COLUMNS))
        elif self._latest.phase != logged_phase or seconds - logged_at >= _SECONDS_BETWEEN_LOG_LINES:
            self._logged = (self._latest.phase, seconds)
            self._write(line + "\n")

    def close(self) -> None:
        """Takes the live line away."""
        if self._has_live_line:
            self._write("\r" + " " * _LIVE_COLUMNS + "\r")

    @staticmethod
    def _write(text: str) -> None:
        sys.stderr.write(text)
        sys.stderr.flush()
