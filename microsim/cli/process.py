"""What a command may do to start sooner when the process is its own."""

import atexit
import gc
import os

from microsim.helper import ONE_THREAD

_owned = False


def take_process() -> None:
    global _owned
    _owned = True
    for name, threads in ONE_THREAD.items():
        os.environ.setdefault(name, threads)
    # Sweeping the libraries' many objects would take a fifth of a default run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def owns_process() -> bool:
    return _owned


def import_mesa() -> None:
    """Mesa searches every module for each frame of the stack as it is imported, so the shallower the quicker."""
    import mesa  # noqa: F401
