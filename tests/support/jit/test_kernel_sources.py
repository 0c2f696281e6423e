"""Kernels are made only of source that the cache's key covers. Otherwise an edit would leave stale code running."""

import ast
from functools import cache

import pytest

from microsim.support.jit.cache_folder import COMPILED_FOLDERS
from microsim.support.paths import PACKAGE_DIR


def source_of(package, module):
    place = package.joinpath(*module.split(".")[1:])
    return next((path for path in (place.with_suffix(".py"), place / "__init__.py") if path.is_file()), None)


@cache
def statements_by_name(path):
    """Return the statements that import, define or change each name at the top level of a module."""
    found = {}
    for statement in ast.parse(path.read_text("utf-8")).body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            names = [each.asname or each.name for each in statement.names]
        elif isinstance(statement, ast.FunctionDef | ast.ClassDef):
            names = [statement.name]
        else:
            targets = [node for node in ast.walk(statement) if isinstance(getattr(node, "ctx", None), ast.Store)]
            names = [node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)]
        for name in names:
            found.setdefault(name, []).append(statement)
    return found


def used_by(package, path, name):
    """Yield the file and name of everything that a name's definition refers to directly."""
    for statement in statements_by_name(path).get(name, []):
        if not isinstance(statement, ast.ImportFrom):
            yield from ((path, node.id) for node in ast.walk(statement) if isinstance(node, ast.Name))
        elif statement.module.startswith("microsim"):
            (original,) = (each.name for each in statement.names if (each.asname or each.name) == name)
            if module := source_of(package, f"{statement.module}.{original}"):
                yield from ((module, each) for each in statements_by_name(module))
            else:
                yield source_of(package, statement.module), original


def made_into_kernels(package):
    """Return the file and name of every kernel, and of every function, type and constant that goes into one."""
    waiting = [
        (path, name)
        for path in package.rglob("*.py")
        for name, statements in statements_by_name(path).items()
        if {"kernel", "stage"} & set(map(ast.unparse, getattr(statements[0], "decorator_list", [])))
    ]
    reached = set()
    while waiting:
        if (each := waiting.pop()) not in reached:
            reached.add(each)
            waiting += used_by(package, *each)
    return {(path.relative_to(package).as_posix(), name) for path, name in reached if name in statements_by_name(path)}


def outside_the_key(parts):
    return sorted((file, name) for file, name in parts if file.split("/")[0] not in COMPILED_FOLDERS)


def test_kernels_use_nothing_from_other_folders():
    parts = made_into_kernels(PACKAGE_DIR)
    assert {
        ("engine/draws.py", "DEATH"),
        ("support/timeline.py", "FIRST_YEAR"),
        ("law/employee/terms.py", "LAW"),
    } <= parts
    assert outside_the_key(parts) == []


@pytest.mark.parametrize(
    ("head", "rate"),
    [("from microsim.scenario.keys import RATE", "RATE"), ("from microsim.scenario import keys", "keys.RATE")],
)
def test_a_constant_from_another_folder_would_be_found(tmp_path, head, rate):
    law = f"{head}\nHALF = {rate} / 2\ndef half(): return HALF\n@kernel\ndef pay(): return half()"
    for folder, source in {"scenario": "RATE = 1", "law": law}.items():
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "keys.py").write_text(source)
    assert outside_the_key(made_into_kernels(tmp_path)) == [("scenario/keys.py", "RATE")]
