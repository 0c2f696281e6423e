"""All that decides a result besides its scenario, so that parts made elsewhere or earlier can be trusted to match."""

import hashlib
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from microsim.scenario.layers import named_file
from microsim.support.paths import DATA_DIR, PACKAGE_DIR, PRESENTATION_PACKAGES
from microsim.support.version import VERSION

_CODE, _DATA = "the model's code", "the shipped data"


def fingerprint(files: Iterable[str] = ()) -> dict[str, str]:
    """`files` are named as in a scenario."""
    return _installation() | {name: _own_file_digest(named_file(name)) for name in files}


def model_digest() -> str:
    """Of the model's code and the shipped data."""
    return hashlib.sha256((_installation()[_CODE] + _installation()[_DATA]).encode()).hexdigest()


def differences(one: dict[str, str], other: dict[str, str]) -> str:
    return ", ".join(name for name in one | other if one.get(name) != other.get(name))


@cache
def _installation() -> dict[str, str]:
    code = [
        path
        for path in PACKAGE_DIR.rglob("*.py")
        if path.relative_to(PACKAGE_DIR).parts[0] not in PRESENTATION_PACKAGES
    ]
    return {
        "the version of china-pension-microsim": VERSION,
        **{f"the version of {name}": metadata.version(name) for name in ("numba", "numpy")},
        _CODE: _text_digest(code),
        _DATA: _text_digest([*DATA_DIR.rglob("*.csv"), *DATA_DIR.rglob("*.toml")]),
    }


def _text_digest(paths: list[Path]) -> str:
    """The same on systems that end lines and order names differently."""
    digests = sorted(hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest() for path in paths)
    return hashlib.sha256(b"".join(digests)).hexdigest()


def _own_file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "missing"
