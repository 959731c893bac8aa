"""Finds the program, and runs it as the command `mklte`. It is outside the package so as not to import NumPy."""

import os
import sys
from pathlib import Path


def program() -> str:
    """The program of the wheel, or else that of the checkout."""
    here = Path(__file__).resolve().parent
    packed, of_checkout = here / "mklte" / "program" / "mklte", here.parent / "scripts" / "mklte"
    return str(of_checkout if of_checkout.exists() and not packed.exists() else packed)


def main() -> None:
    """Replaces this process by the program."""
    os.execv(program(), ["mklte", *sys.argv[1:]])
