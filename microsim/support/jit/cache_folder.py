"""The folder in which compiled kernels are kept between runs, and the check that they are undamaged."""

import hashlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import llvmlite.binding
import numba
import numpy as np
import platformdirs

from microsim.support.paths import PACKAGE_DIR
from microsim.support.runtime.limits import locked

_NO_EFFECT_ON_CODE = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")
# Kernels are made of the functions and constants in these folders alone.
COMPILED_FOLDERS = ("support", "law", "engine", "schemes", "measures")
_KEY_DIGITS = 16
MOST_FOLDERS, UNUSED_DAYS = 8, 30  # several installations may share the cache
_WAIT_SECONDS = 120  # for another process that is compiling the same kernel


def cache_key(package: Path = PACKAGE_DIR) -> str:
    """Return a digest of all that compiled code depends on.

    Numba watches only a kernel's own file, so it would keep running an old version of a function that the kernel calls.
    """
    settings = sorted(
        item for item in os.environ.items() if item[0].startswith("NUMBA_") and item[0] not in _NO_EFFECT_ON_CODE
    )
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    processor = llvmlite.binding.get_host_cpu_name()
    digest = hashlib.sha256(ascii((versions, processor, settings, str(package))).encode())
    for path in sorted(package.rglob("*.py")):
        if path.relative_to(package).parts[0] in COMPILED_FOLDERS:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:_KEY_DIGITS]


@cache
def cache_folder() -> Path | None:
    """Return this installation's folder, or None if it cannot be written."""
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()) / "china-pension-microsim"
    folder = root / cache_key()
    _clear_old(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        os.utime(folder)
    except OSError:
        return None
    return folder


def _clear_old(in_use: Path) -> None:
    with suppress(OSError):
        others = [each for each in in_use.parent.glob("[0-9a-f]" * _KEY_DIGITS) if each != in_use]
        for newer, (used, folder) in enumerate(sorted(((each.stat().st_mtime, each) for each in others), reverse=True)):
            if newer + 1 >= MOST_FOLDERS or time.time() - used > UNUSED_DAYS * 86_400:
                shutil.rmtree(folder, ignore_errors=True)


class KeptCode:
    """One kernel's cached files, with a checksum beside them, since numba would run damaged machine code unchecked."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._receipt = folder, Path(f"{folder}.sha256")

    @property
    def is_whole(self) -> bool:
        try:
            return self._receipt.read_bytes() == self._checksum()
        except OSError:
            return False

    @contextmanager
    def checked(self) -> Iterator[None]:
        """Load or compile the kernel inside this block. One process compiles, and the others wait for its result."""
        if self.is_whole:
            yield
            return
        with locked(Path(f"{self.folder}.lock"), _WAIT_SECONDS):
            if not self.is_whole:
                self.discard()
            yield

    def sign(self) -> None:
        with suppress(OSError):
            self._receipt.write_bytes(self._checksum())

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _checksum(self) -> bytes:
        digest = hashlib.sha256()
        for path in sorted(self.folder.glob("*/*.nb[ci]")):
            digest.update(path.read_bytes())
        return digest.hexdigest().encode()
