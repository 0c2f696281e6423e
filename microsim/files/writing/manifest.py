"""Record a result's files and their hashes. Only files in this manifest may be replaced or removed."""

import hashlib
import json
from pathlib import Path, PureWindowsPath

from microsim.files.reader.text import read_text
from microsim.files.writing.atomic import atomic_file
from microsim.support.errors import InputError

MANIFEST = "microsim-manifest.json"
FORMAT_VERSION = 1


def file_hash(path: Path) -> str:
    """Return the file's SHA-256 in hexadecimal."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_unchanged(path: Path, recorded_hash: str) -> bool:
    return path.is_file() and not path.is_symlink() and file_hash(path) == recorded_hash


def files_below(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def write_manifest(folder: Path) -> None:
    hashes = {name: file_hash(folder / name) for name in files_below(folder)}
    with atomic_file(folder / MANIFEST) as draft:
        draft.write_bytes(json.dumps({"format_version": FORMAT_VERSION, "files": hashes}, indent=2).encode() + b"\n")


def read_manifest(folder: Path) -> dict[str, str]:
    """Return each file's hash by its relative name, or an empty dict if the folder holds no result."""
    path = folder / MANIFEST
    if not path.exists():
        return {}
    damaged = InputError(f"{path}: this list of a result's files is damaged. Use another folder.")
    try:
        record = json.loads(read_text(path))
        version, hashes = record["format_version"], record.get("files")
    except (ValueError, KeyError, TypeError, RecursionError):
        raise damaged from None
    if version != FORMAT_VERSION:
        raise InputError(f"{path}: the result has format {version}, and this version knows format {FORMAT_VERSION}.")
    if not isinstance(hashes, dict) or not all(map(_stays_inside, hashes)):
        raise damaged
    return hashes


def _stays_inside(name: str) -> bool:
    path = PureWindowsPath(name)  # A Windows path understands both kinds of slash, and drive letters.
    return bool(path.parts) and not path.anchor and ".." not in path.parts
