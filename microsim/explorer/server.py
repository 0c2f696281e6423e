"""Run the web server, which only this machine can reach."""

import socket
import sys
from importlib.util import find_spec
from typing import Any

import microsim

_NEEDED = ("starlette", "uvicorn", "plotly")


def listening_socket(port: int) -> socket.socket:
    """Open the port before the model starts, so that a busy port is reported at once. Port 0 is any free one."""
    if missing := [name for name in _NEEDED if not find_spec(name)]:
        raise microsim.InputError(
            f'explore: {" and ".join(missing)} must be installed: pip install ".[explore]" in a clone, or '
            f"pip install {' '.join(missing)}"
        )
    # Unless the protocol is named, asyncio leaves Nagle's algorithm on, and each answer waits 40 ms.
    listener = socket.socket(proto=socket.IPPROTO_TCP)
    if sys.platform != "win32":  # On Windows this option would let two programs share the port.
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind(("127.0.0.1", port))
        listener.listen()
    except OSError as error:
        listener.close()
        raise microsim.InputError(
            f"--port: {port} cannot be used ({error.strerror}). Is the explorer running already? For any free port, "
            "give --port 0."
        ) from None
    return listener


def serve(listener: socket.socket, app: Any) -> None:
    """Serve until Ctrl-C, without logging requests."""
    import uvicorn

    config = uvicorn.Config(
        app, log_level="warning", access_log=False, lifespan="off", ws="none", timeout_graceful_shutdown=1
    )
    uvicorn.Server(config).run([listener])
