"""The command `explore`."""

import threading
import webbrowser
from contextlib import suppress
from typing import Annotated

import typer

from microsim.cli import options
from microsim.cli.messages import progress_bar, words
from microsim.support.terminal import say


def explore(
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="On 127.0.0.1; 0 is any free one.")] = 8765,
    browser: Annotated[bool, typer.Option("--browser/--no-browser", help="Open the page.")] = True,
    agents: Annotated[
        int | None, typer.Option(metavar="N", min=1000, max=1_000_000, help="Members in a refined run [200000].")
    ] = None,
    lang: options.Lang = "en",
) -> None:
    """Open a local page on the model: reforms, who gains, the provinces, and your own pension."""
    from microsim.explorer.server import listening_socket, serve

    with listening_socket(port) as listener:
        from microsim.explorer.app import explorer_app
        from microsim.explorer.views import Views

        port = listener.getsockname()[1]
        with progress_bar("starting"):
            app = explorer_app(Views(agents), port, lang)
        address = f"http://127.0.0.1:{port}/"
        say(words("exploring", address=address))
        if browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        with suppress(KeyboardInterrupt):
            serve(listener, app)
