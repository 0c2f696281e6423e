import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from microsim.files.writing.atomic import atomic_file
from microsim.files.writing.folder import WORK_FOLDER, check_whole, check_writable, result_folder
from microsim.files.writing.manifest import MANIFEST
from microsim.support.errors import InputError

OLD = {"fund.csv": "old", "same.txt": "same", "charts/a.svg": "old", "gone/b.svg": "old"}
NEW = {"fund.csv": "new", "same.txt": "same", "charts/c.svg": "new"}
MOVES = 1 + (len(OLD) + 1) + (len(NEW) + 1)  # Saving the manifest, then each result's files and manifest.


def publish(folder, files):
    with result_folder(folder) as staging:
        for name, text in files.items():
            (staging / name).parent.mkdir(exist_ok=True)
            (staging / name).write_text(text)


def visible(folder):
    files = [path for path in folder.rglob("*") if path.is_file() and WORK_FOLDER not in path.parts]
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files if path.name != MANIFEST}


def test_a_new_result_replaces_the_old_and_spares_other_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    publish(".", OLD)
    (tmp_path / "charts/mine.txt").write_text("mine")
    publish(".", NEW)
    assert visible(tmp_path) == NEW | {"charts/mine.txt": "mine"}
    assert {path.name for path in tmp_path.iterdir()} == {"fund.csv", "same.txt", "charts", MANIFEST}
    assert check_whole(tmp_path) == sorted(NEW)


def test_a_failed_run_and_a_check_leave_no_folder(tmp_path):
    check_writable(tmp_path / "a/结果")
    with pytest.raises(KeyboardInterrupt), result_folder(tmp_path / "a/结果") as staging:
        (staging / "fund.csv").write_text("half")
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("failing_move", range(MOVES))
def test_an_interruption_at_any_move_restores_the_old_result(tmp_path, monkeypatch, failing_move):
    publish(tmp_path, OLD)
    replace, moves = Path.replace, iter(range(99))

    def interrupted(source, target):
        if next(moves) == failing_move:
            raise KeyboardInterrupt
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        publish(tmp_path, NEW)
    assert visible(tmp_path) == OLD
    assert not (tmp_path / WORK_FOLDER).exists()
    assert check_whole(tmp_path) == sorted(OLD)


KILLED = """
import os, pathlib, sys
from microsim.files.writing.folder import result_folder
replace, moves = pathlib.Path.replace, iter(range(99))
pathlib.Path.replace = lambda a, b: os._exit(9) if next(moves) == int(sys.argv[2]) else replace(a, b)
with result_folder(sys.argv[1]) as staging:
    for name in ("fund.csv", "more.csv"):
        (staging / name).write_text("new")
"""


@pytest.mark.parametrize("fatal_move", [0, 1, 3, 7, 8])
def test_a_kill_never_mixes_results_and_the_old_one_comes_back(tmp_path, fatal_move):
    publish(tmp_path, OLD)
    assert subprocess.run([sys.executable, "-c", KILLED, tmp_path, str(fatal_move)]).returncode == 9
    assert not {"old", "new"} <= set(visible(tmp_path).values())
    assert (tmp_path / MANIFEST).exists() == (visible(tmp_path) == OLD)
    assert check_whole(tmp_path) == sorted(OLD)
    assert visible(tmp_path) == OLD
    publish(tmp_path, NEW)
    assert not (tmp_path / WORK_FOLDER).exists()


@pytest.mark.parametrize(
    ("name", "cause"),
    [("fund.csv", "edited"), ("gone/b.svg", "edited"), ("charts/c.svg", "not part of an earlier result")],
)
def test_the_users_work_is_never_replaced(tmp_path, name, cause):
    publish(tmp_path, OLD)
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=cause):
        check_writable(tmp_path, NEW)
    with pytest.raises(InputError, match=cause):
        publish(tmp_path, NEW)
    assert visible(tmp_path) == OLD | {name: "mine"}


def test_an_edited_result_is_not_whole(tmp_path):
    with pytest.raises(InputError, match="not a result folder"):
        check_whole(tmp_path)
    publish(tmp_path, OLD)
    (tmp_path / "fund.csv").unlink()
    with pytest.raises(InputError, match=r"Missing or edited: fund\.csv"):
        check_whole(tmp_path)


@pytest.mark.parametrize(
    ("record", "cause"),
    [({"format_version": 1, "files": {"../x": ""}}, "damaged"), ([], "damaged"), ({"format_version": 2}, "format 2")],
)
def test_a_strange_manifest_is_refused(tmp_path, record, cause):
    (tmp_path / MANIFEST).write_text(json.dumps(record))
    with pytest.raises(InputError, match=cause):
        check_writable(tmp_path)


def test_a_file_in_place_of_a_folder(tmp_path):
    (tmp_path / "charts").write_text("mine")
    for folder in (tmp_path, tmp_path / "charts", tmp_path / "charts/deeper"):
        with pytest.raises(InputError, match="folder is needed"):
            publish(folder, NEW)
    assert visible(tmp_path) == {"charts": "mine"}


def test_a_read_only_folder(tmp_path, monkeypatch):
    def denied(*args, **kwargs):  # Permission bits don't stop root.
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

    monkeypatch.setattr(Path, "mkdir", denied)
    with pytest.raises(InputError, match="read-only"):
        check_writable(tmp_path / "out")


def test_two_runs_cannot_share_a_folder(tmp_path):
    with result_folder(tmp_path) as staging:
        (staging / "fund.csv").write_text("first")
        with pytest.raises(InputError, match="another run"):
            publish(tmp_path, NEW)
    assert visible(tmp_path) == {"fund.csv": "first"}


def test_atomic_file_keeps_the_old_content_on_failure(tmp_path):
    with atomic_file(tmp_path / "a.txt") as draft:
        draft.write_text("old")
    with pytest.raises(InputError, match="No space"), atomic_file(tmp_path / "a.txt") as draft:
        draft.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert visible(tmp_path) == {"a.txt": "old"}
