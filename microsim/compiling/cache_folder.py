"""Where compiled code is kept."""

import hashlib
import os
import sys
import tempfile
from functools import cache
from pathlib import Path

import numba
import platformdirs

from microsim.compiling.shortcuts import FOR_PARTS

_PACKAGE = Path(__file__).parents[1]
_NEVER_COMPILED_IN = ("api", "cli", "report")


@cache
def cache_folder() -> Path | None:
    """Named after all source that a kernel could take a rule or a constant from. None if it cannot be written.

    Numba watches only the entry point's own file, so it would go on running a rule that has been edited.
    """
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {bool(FOR_PARTS)} {_PACKAGE}".encode(errors="replace"))
    for path in sorted(_PACKAGE.rglob("*.py")):
        if path.relative_to(_PACKAGE).parts[0] not in _NEVER_COMPILED_IN:
            digest.update(path.read_bytes())
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir())
    folder = root / "china-pension-microsim" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
