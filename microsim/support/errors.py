"""The one error that users are meant to see."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cause; the command line exits with status 2."""


def suggestion(given: str, known: Iterable[str]) -> str:
    """Return a closing sentence that offers the nearest known name, or lists them all when none is near."""
    names = sorted(known)
    nearest = difflib.get_close_matches(given, names, n=1, cutoff=0.5)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Known: {', '.join(names)}."
