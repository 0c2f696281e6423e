"""Write a single file so that it is either replaced whole or left as it was."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from microsim.support.errors import InputError


@contextmanager
def atomic_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path with the same suffix. On success it replaces `path`; on failure it is removed."""
    target = Path(path)
    with write_errors_explained(target):
        if target.is_dir():
            raise InputError(f"{target}: this is a folder; give the name of a file.")
        with made_folder(target.parent):
            draft = target.with_name(f".microsim-{secrets.token_hex(6)}{target.suffix}")
            draft.touch(exist_ok=False)
            try:
                yield draft
                flush_to_disk(draft)
                draft.replace(target)
            finally:
                draft.unlink(missing_ok=True)


@contextmanager
def made_folder(folder: Path) -> Iterator[None]:
    """Make a folder and its parents, and afterwards remove those made here that are still empty."""
    missing = []
    for step in (folder, *folder.parents):
        if step.is_dir():
            break
        if os.path.lexists(step):
            raise InputError(f"{step}: this is a file, and a folder is needed here.")
        missing.append(step)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    finally:
        for step in missing:
            with suppress(OSError):
                step.rmdir()


@contextmanager
def write_errors_explained(target: Path) -> Iterator[None]:
    """Turn a full disk, a read-only folder or a file held open by a spreadsheet into a message."""
    try:
        yield
    except OSError as error:
        hint = " Is it read-only, or open in another program?" if isinstance(error, PermissionError) else ""
        raise InputError(f"{target}: cannot be written: {error.strerror or error}.{hint}") from error


def flush_to_disk(path: Path) -> None:
    """Force the file to disk, since a power cut could otherwise leave it empty after a rename."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())
