"""The options of commands that run many independent simulations."""

from typing import Annotated

import typer

Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the Dask cluster at tcp://HOST:8786 [local cores].")
]
Workers = Annotated[
    int | None, typer.Option(metavar="W", help="Most local processes; results don't depend on it [one a core].")
]
