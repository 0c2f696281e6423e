"""The `microsim` command. Each subcommand imports what it needs when it runs, so that help comes at once."""

import copy
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from microsim.cli import (
    alm,
    annuity,
    backtest,
    calibrate,
    check,
    compare,
    explain,
    explore,
    hindcast,
    pension,
    plan,
    provinces,
    replicate,
    run,
    scenarios,
    sensitivity,
    solve,
    stochastic,
    sweep,
)
from microsim.cli.streams import keep_output_readable
from microsim.support.errors import InputError
from microsim.support.runtime.startup import take_process
from microsim.support.version import VERSION

BAD_INPUT_STATUS = 2

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    run.run,
    explore.explore,
    scenarios.scenarios,
    check.check,
    plan.plan,
    pension.pension,
    explain.explain,
    compare.compare,
    provinces.provinces,
    solve.solve,
    sweep.sweep,
    stochastic.stochastic,
    calibrate.calibrate,
    backtest.backtest,
    hindcast.hindcast,
    sensitivity.sensitivity,
    replicate.replicate,
    annuity.annuity,
    alm.alm,
):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"china-pension-microsim {VERSION}")
        raise typer.Exit


@app.callback()
def _common(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show it.")] = False,
) -> None:
    """An agent-based model of China's urban employee basic pension. Start with: microsim run"""


def _with_only(name: str) -> typer.Typer:
    """Reading every command's options would take a twentieth of a default run."""
    own = copy.copy(app)
    own.registered_commands = [
        each for each in app.registered_commands if getattr(each.callback, "__name__", 0) == name
    ]
    return own if own.registered_commands else app


def main(arguments: Sequence[str] | None = None) -> None:
    if arguments is None:
        take_process()
        keep_output_readable()
    words = sys.argv[1:] if arguments is None else arguments
    try:
        _with_only(words[0] if words else "")(arguments, prog_name="microsim")
    except InputError as error:
        _stop(str(error))
    except MemoryError:
        _stop("the memory ran out. Use fewer --agents or --workers, or split a single run with --shards.")


def _stop(message: str) -> None:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(BAD_INPUT_STATUS)
