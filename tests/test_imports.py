"""Imports point one way: up the table in docs/architecture.md, with no circle. Late and typing imports count."""

import ast
import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import microsim

PACKAGE = Path(microsim.__file__).parent
PAGE = Path(__file__).resolve().parents[1] / "docs" / "architecture.md"
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
    for path in PACKAGE.rglob("*.py")
    if path.parent != PACKAGE or not path.name.startswith("__")
}
# A result's methods, such as `show` and `plot`, import the reports when they are called.
RESULTS = {"runs.presentable", "runs.results", "analysis.reforms.comparison", "analysis.stochastic.results"}


def imported(path, at_run_time=False, in_functions=True):
    tree = ast.parse(path.read_text("utf-8"))
    if at_run_time:
        tree.body = [
            node for node in tree.body if "TYPE_CHECKING" not in ast.unparse(getattr(node, "test", ast.Pass()))
        ]
    if not in_functions:
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef):
                node.body = []
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            names |= {node.module, *(f"{node.module}.{each.name}" for each in node.names)}
        elif isinstance(node, ast.Import):
            names |= {each.name for each in node.names}
    return {name.removeprefix("microsim.") for name in names if name.startswith("microsim.")} & MODULES.keys()


def is_late_report(name, other):
    if name not in RESULTS or not other.startswith("report."):
        return False
    return other not in imported(MODULES[name], at_run_time=True, in_functions=False)


def test_each_folder_imports_only_those_above_it():
    cells = re.findall(r"^\| (`.*?) \|", PAGE.read_text("utf-8"), re.MULTILINE)
    order = re.findall(r"`(\w+)(?:/|\.py)`", " ".join(cells))
    assert sorted(order) == sorted({name.split(".")[0] for name in MODULES})
    wrong_way = [
        (name, other)
        for name, path in MODULES.items()
        for other in imported(path)
        if order.index(other.split(".")[0]) > order.index(name.split(".")[0]) and not is_late_report(name, other)
    ]
    assert not wrong_way


def test_no_module_imports_itself_by_way_of_others():
    graph = {
        name: {other for other in imported(path, at_run_time=True) if not is_late_report(name, other)}
        for name, path in MODULES.items()
    }
    assert sum(map(len, graph.values())) > len(graph)
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)


@pytest.mark.parametrize(
    "internals", [r"numba\.core", "from numba import .*core", "llvmlite", r"numba\.extending", r"\b_nrt\b"]
)
def test_only_the_jit_folder_uses_the_compilers_internals(internals):
    users = [name for name, path in MODULES.items() if re.search(internals, path.read_text("utf-8"))]
    assert not [name for name in users if not name.startswith("support.jit.")]


def test_no_pointer_has_a_type():
    """llvmlite is going to remove typed pointers."""
    typed = re.compile(r"as_pointer|PointerType\([^)]")
    assert not [name for name, path in MODULES.items() if typed.search(path.read_text("utf-8"))]
