"""Hash all that decides a result besides its scenario, to check that work done elsewhere or earlier matches."""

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
    """Return the versions and hashes of this installation, and of `files`, which are named as in a scenario."""
    return _installation() | {name: _own_file_digest(named_file(name)) for name in files}


def model_digest() -> str:
    """Return one hash of the model's code and the shipped data."""
    return hashlib.sha256((_installation()[_CODE] + _installation()[_DATA]).encode()).hexdigest()


def differences(one: dict[str, str], other: dict[str, str]) -> str:
    return ", ".join(name for name in one | other if one.get(name) != other.get(name))


@cache
def _installation() -> dict[str, str]:
    modules = PACKAGE_DIR.rglob("*.py")
    code = [path for path in modules if path.relative_to(PACKAGE_DIR).parts[0] not in PRESENTATION_PACKAGES]
    return {
        "the version of china-pension-microsim": VERSION,
        **{f"the version of {name}": metadata.version(name) for name in ("numba", "numpy")},
        _CODE: _text_digest(code),
        _DATA: _text_digest([*DATA_DIR.rglob("*.csv"), *DATA_DIR.rglob("*.toml")]),
    }


def _text_digest(paths: list[Path]) -> str:
    """Return a hash of the files that does not depend on their line endings or their order."""
    digests = sorted(hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest() for path in paths)
    return hashlib.sha256(b"".join(digests)).hexdigest()


def _own_file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "missing"
