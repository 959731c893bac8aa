"""Packs a folder that scripts/pack has filled, as the wheel or as the archive: bundle.py FOLDER TARGET LEVEL.

The standard library does it, so that building needs no package index. LEVEL is that of the compression, 0 to 9.
"""

from __future__ import annotations

import base64
import csv
import hashlib
import io
import sys
import tarfile
import zipfile
from pathlib import Path


def write_wheel(folder: Path, target: Path, level: int) -> None:
    """The folder has the files as they are installed, with all of .dist-info but its RECORD."""
    record_name = f"{next(folder.glob('*.dist-info')).name}/RECORD"
    record = io.StringIO()
    rows = csv.writer(record, lineterminator="\n")
    method = zipfile.ZIP_DEFLATED if level else zipfile.ZIP_STORED
    with zipfile.ZipFile(target, "w", method, compresslevel=level) as wheel:
        for path in sorted(path for path in folder.rglob("*") if path.is_file()):
            name, content = path.relative_to(folder).as_posix(), path.read_bytes()
            wheel.writestr(zipfile.ZipInfo.from_file(path, name, strict_timestamps=False), content, method, level)
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
            rows.writerow([name, f"sha256={digest}", len(content)])
        rows.writerow([record_name, "", ""])
        wheel.writestr(record_name, record.getvalue())


def write_archive(folder: Path, target: Path, level: int) -> None:
    """It unpacks to the folder, which anyone may read."""
    def without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
        member.mode = 0o755 if member.mode & 0o100 else 0o644
        return member

    with tarfile.open(target, "w:gz", compresslevel=level) as archive:
        archive.add(folder, folder.name, filter=without_owner)


def main() -> None:
    folder, target, level = Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3])
    unfinished = target.with_name(f"{target.name}.partial")
    try:
        (write_wheel if target.suffix == ".whl" else write_archive)(folder, unfinished, level)
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)


if __name__ == "__main__":
    main()
