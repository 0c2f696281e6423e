"""Replace the result in a folder as a whole, leaving the user's own files there untouched.

Files are written to `new/` in a hidden work folder. Publishing moves the earlier result to `old/`, manifest first,
then moves the new files in, manifest last. So old and new files never stand side by side, and while the manifest is
still in `new/` every move can be undone: at once after an error, and at the folder's next use after a kill.
"""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from microsim.files.writing.atomic import flush_to_disk, made_folder, write_errors_explained
from microsim.files.writing.manifest import MANIFEST, files_below, is_unchanged, read_manifest, write_manifest
from microsim.support.errors import InputError
from microsim.support.runtime.limits import locked

WORK_FOLDER = ".microsim-work"


@contextmanager
def result_folder(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield an empty folder to write into. On success its files replace the earlier result in `path`."""
    folder = Path(path)
    with _workspace(folder) as work:
        _refuse_losses(folder, [])
        (work / "new").mkdir()
        yield work / "new"
        _publish(folder, work)


def check_writable(path: str | os.PathLike[str], names: Iterable[str] = ()) -> None:
    """Raise, before a long run, any error that `result_folder` would raise on writing the files `names`."""
    with _workspace(Path(path)):
        _refuse_losses(Path(path), names)


def check_whole(path: str | os.PathLike[str]) -> list[str]:
    """Return the names of a result's files, or raise an error if any is missing or edited."""
    folder = Path(path)
    if (folder / WORK_FOLDER).is_dir() and not (folder / MANIFEST).exists():
        with _workspace(folder):
            pass  # Entering the workspace restores the result that a killed run was replacing.
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder}: this is not a result folder: it has no {MANIFEST}.")
    hashes = read_manifest(folder)
    if changed := [name for name in hashes if not is_unchanged(folder / name, hashes[name])]:
        raise InputError(f"{folder}: the result is not whole. Missing or edited: {', '.join(changed)}.")
    return list(hashes)


@contextmanager
def _workspace(folder: Path) -> Iterator[Path]:
    work = folder / WORK_FOLDER
    with write_errors_explained(folder), made_folder(folder), made_folder(work), _locked(work / "lock", folder):
        _clear_work(folder, work)
        try:
            yield work
        finally:
            _clear_work(folder, work)
    with suppress(OSError):
        work.rmdir()  # `made_folder` does not remove a work folder that a killed run left behind.


@contextmanager
def _locked(lock: Path, folder: Path) -> Iterator[None]:
    with locked(lock, 0) as is_ours:
        if not is_ours:
            raise InputError(f"{folder}: another run is writing to this folder. Wait for it, or use another folder.")
        try:
            yield
        finally:
            with suppress(OSError):
                lock.unlink()  # Windows refuses this, but removes the file when the lock is released.


def _refuse_open_files(folder: Path) -> None:
    """Detect files that Excel has open: Windows refuses to rename them, even to their own names."""
    for name in read_manifest(folder):
        try:
            (folder / name).replace(folder / name)
        except PermissionError:
            raise InputError(
                f"{folder / name}: cannot be replaced. Close it in Excel or any other program, or use another folder."
            ) from None
        except FileNotFoundError:
            continue


def _refuse_losses(folder: Path, new_names: Iterable[str]) -> None:
    """Refuse to overwrite or remove any file that is not an unedited part of the earlier result."""
    _refuse_open_files(folder)
    earlier = read_manifest(folder)
    obstacles = {}
    for name in {*earlier, *new_names}:
        for parent in Path(name).parents[:-1]:
            step = folder / parent
            if step.is_symlink() or (step.exists() and not step.is_dir()):
                obstacles[parent.as_posix()] = "is a file or a link where a folder is needed"
        if not os.path.lexists(folder / name):
            continue
        if name not in earlier:
            obstacles[name] = "is not part of an earlier result"
        elif not is_unchanged(folder / name, earlier[name]):
            obstacles[name] = "has been edited since it was written"
    if obstacles:
        causes = "; ".join(f"{name} {cause}" for name, cause in sorted(obstacles.items()))
        raise InputError(f"{folder}: nothing was written, because {causes}. Move that away, or use another folder.")


def _publish(folder: Path, work: Path) -> None:
    names = files_below(work / "new")
    _refuse_losses(folder, names)
    for name in names:
        flush_to_disk(work / "new" / name)
    write_manifest(work / "new")
    for name in (MANIFEST, *read_manifest(folder)):
        if (folder / name).exists():
            _move(name, folder, work / "old")
    for name in (*names, MANIFEST):
        _move(name, work / "new", folder)


def _clear_work(folder: Path, work: Path) -> None:
    """Undo a publication that did not finish, and drop the drafts."""
    new, old = work / "new", work / "old"
    if (new / MANIFEST).exists():
        for name, new_hash in read_manifest(new).items():
            if not (new / name).exists() and is_unchanged(folder / name, new_hash):
                _move(name, folder, new)
        for name in sorted(files_below(old), key=lambda name: name == MANIFEST):
            if os.path.lexists(folder / name):
                raise InputError(f"{folder / name}: move this away; an interrupted run's earlier result belongs here.")
            _move(name, old, folder)
        (new / MANIFEST).unlink()
    for drafts in (new, old):
        if drafts.exists():
            shutil.rmtree(drafts)


def _move(name: str, source: Path, destination: Path) -> None:
    (destination / name).parent.mkdir(parents=True, exist_ok=True)
    (source / name).replace(destination / name)
    for parent in Path(name).parents[:-1]:
        with suppress(OSError):
            (source / parent).rmdir()  # Succeeds only once the sub-folder is empty.
