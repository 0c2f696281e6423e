"""The `microsim` command. Its subcommands call the public API, which loads lazily, so that help comes at once."""

import copy
import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from microsim.cli import alm, annuity, explore, levers, listings, person, runs, validation
from microsim.support.errors import InputError
from microsim.support.runtime.startup import import_mesa, take_process
from microsim.support.terminal import keep_output_readable
from microsim.support.version import VERSION

BAD_INPUT_STATUS = 2
# `alm` runs the model only with some options, and then imports Mesa itself.
_WITHOUT_MESA = ("scenarios", "check", "plan", "pension", "annuity", "alm")


class _Command(TyperCommand):
    """Once its options are parsed, a command that runs the model imports Mesa in the quick way."""

    def invoke(self, ctx: Any) -> Any:
        if self.name not in _WITHOUT_MESA:
            import_mesa()
        return super().invoke(ctx)


app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    *(runs.run, explore.explore, listings.scenarios, listings.check, person.plan, person.pension, person.explain),
    *(runs.compare, runs.provinces, levers.solve, levers.sweep, runs.stochastic),
    *(validation.calibrate, validation.backtest, validation.hindcast, levers.sensitivity, validation.replicate),
    *(annuity.annuity, alm.alm),
):
    app.command(command.__name__, cls=_Command)(command)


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
    """Return the app with only this command, because reading every command's options takes a twentieth of a run."""
    small = copy.copy(app)
    small.registered_commands = [each for each in app.registered_commands if each.name == name]
    return small if small.registered_commands else app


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
