import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from microsim.support.runtime.compile_progress import compiling_told_to
from microsim.support.runtime.startup import ONE_THREAD

# Each core has a test process of its own.
os.environ.update(ONE_THREAD)
settings.register_profile("quick", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("quick")


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the command as a user would, in an empty folder."""
    from microsim.cli import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "120")

    def call(*arguments):
        # Otherwise the first test to run would find the compiler's progress in its output.
        with pytest.raises(SystemExit) as stopped, compiling_told_to(lambda functions: None):
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stopped.value.code, out=out, err=err)

    return call


@pytest.fixture(scope="session")
def shared():
    """Return the folder of outside data, which the project may check against but not distribute."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the outside reference data is not here")
    return folder


@pytest.fixture(scope="session")
def chromium():
    paths = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    return next(filter(None, paths), None) or pytest.skip("Chromium is not on PATH")
