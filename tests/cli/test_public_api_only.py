"""The commands and the explorer do only what a user's own program could, and load only what they need."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import microsim

PACKAGE = Path(microsim.__file__).parent
FILES = [*sorted(PACKAGE.glob("cli/*.py")), *sorted(PACKAGE.glob("explorer/*.py"))]
PERSON = "--born 1978-06 --sex male --occupation worker --years 18"


def nodes_that_run(path):
    """Return every node of the file outside `if TYPE_CHECKING`."""
    body = ast.parse(path.read_text("utf-8")).body
    kept = [node for node in body if not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING")]
    return [inner for node in kept for inner in ast.walk(node)]


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_only_public_names_are_used(path):
    allowed = ["microsim.support.", f"microsim.{path.parent.name}."]
    if path.name == "explore.py":  # This command starts the explorer.
        allowed.append("microsim.explorer.")
    used = set()
    for node in nodes_that_run(path):
        if isinstance(node, ast.Import):
            used |= {each.name for each in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0
            used |= {f"{node.module}.{each.name}" for each in node.names}
        elif isinstance(node, ast.Attribute):
            owner = ast.unparse(node.value)
            assert owner == "self" or not node.attr.startswith("_") or node.attr.endswith("__"), ast.unparse(node)
            if owner == "microsim":
                used.add(f"microsim.{node.attr}")
    private = {name for name in used if name.startswith("microsim.") and not name.startswith(tuple(allowed))}
    assert private <= {f"microsim.{name}" for name in microsim.__all__}


def test_editors_see_every_public_name():
    tree = ast.parse((PACKAGE / "__init__.py").read_text("utf-8"))
    imports = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) and "microsim" in node.module]
    assert sorted(each.asname or each.name for node in imports for each in node.names) == microsim.__all__


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        ("--help", ["pandas", "numba", "mesa"]),
        ("run --help", ["pandas", "numba", "mesa"]),
        (f"pension {PERSON} --base 8000 --index 1", ["mesa", "matplotlib"]),
        (f"plan {PERSON} --wage 8000 --as-of 2026-12", ["mesa", "matplotlib"]),
        ("explain 19680 --agents 1000 --until 2030", ["networkx"]),  # Mesa's spaces would import it.
    ],
)
def test_a_command_imports_only_what_it_needs(line, unwanted):
    code = f"import atexit, sys; atexit.register(lambda: print(set({unwanted}) & set(sys.modules)));"
    code += "from microsim.cli import main; main()"
    printed = subprocess.check_output([sys.executable, "-c", code, *line.split()])
    assert printed.splitlines()[-1] == b"set()"


@pytest.mark.parametrize(
    "line",
    [
        "run --export persons",
        "compare 65-for-all --by sex",
        "solve",
        "sweep contribution-rate=0.16,0.2 retirement-age=63,65 --workers 1",
        "stochastic 65-for-all --against baseline --runs 2 --workers 1",
    ],
)
def test_the_files_checked_before_a_run_are_those_written(cli, monkeypatch, line):
    checked = []
    monkeypatch.setattr("microsim.runs.presentable.check_writable", lambda folder, files: checked.extend(files))
    assert cli(*line.split(), "--agents", 500, "--until", 2030, "--no-report", "--out", "out").status == 0
    written = {path.name for path in Path("out").iterdir() if path.suffix in (".csv", ".json", ".toml", ".parquet")}
    assert set(checked) == written - {"microsim-manifest.json"}
