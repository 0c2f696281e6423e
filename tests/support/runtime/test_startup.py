"""The command starts sooner than a Python program does, and gives the same results."""

import subprocess
import sys
from pathlib import Path

import microsim


def test_the_command_writes_what_python_saves(tmp_path):
    microsim.run(agents=2000, until=2040).save(tmp_path / "saved", lang="zh")
    arguments = ["run", "--agents", "2000", "--until", "2040", "--lang", "zh", "--out", tmp_path / "written"]
    subprocess.run([sys.executable, "-m", "microsim", *arguments], check=True, capture_output=True)
    saved, written = (
        {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*") if path.suffix != ".json"}
        for folder in (tmp_path / "saved", tmp_path / "written")
    )
    assert Path("report.html") in saved
    assert saved == written


def test_mesas_spaces_are_put_off_and_still_there():
    code = (
        "import sys; from microsim.support.runtime import startup as process;"
        "process.take_process(); process.import_mesa(); import mesa;"
        "cell = 'mesa.discrete_space.cell';"
        "print(cell in sys.modules, mesa.discrete_space.Cell.__name__, cell in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["False", "Cell", "True"]
