"""What pip calls to build the wheel from the sources (PEP 517). It hands the work to scripts/pack."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Builds the wheel in a folder, and gives its name. It is about to be unpacked, so it is compressed lightly."""
    pack = Path(__file__).resolve().parent.parent / "scripts" / "pack"
    built = subprocess.run(
        ["bash", str(pack), "--output", wheel_directory, "--level", "1", "wheel"],
        env={**os.environ, "MKLTE_PYTHON": sys.executable}, stdout=subprocess.PIPE, text=True)
    if built.returncode != 0:
        sys.exit("The wheel could not be built; the cause is above. A ready-made wheel needs no .NET SDK.")
    return Path(built.stdout.strip()).name
