"""Check the file formats in which charts are to be saved."""

from collections.abc import Iterable

from microsim.support.errors import InputError

CHART_FORMATS = ("svg", "pdf", "png")


def checked_formats(formats: str | Iterable[str]) -> list[str]:
    chosen = [name.lower().removeprefix(".") for name in ([formats] if isinstance(formats, str) else formats)]
    for name in chosen:
        if name not in CHART_FORMATS:
            raise InputError(f"A chart is saved as {', '.join(CHART_FORMATS)}, not as '{name}'.")
    return chosen
