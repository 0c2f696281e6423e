"""Output in an encoding that lacks some of our characters, as in a pipe on Chinese Windows."""

import codecs
import io
import sys
import unicodedata

LOOK_ALIKES = "microsim-look-alikes"  # a value for `errors`
_PLAIN = {"−": "-", "–": "-", "—": "-", "×": "x", "±": "+/-", "→": "->", "≥": ">=", "≤": "<=", "“": '"', "”": '"'}


def _look_alike(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    plain = _PLAIN.get(character) or unicodedata.normalize("NFKC", character)
    return plain.encode("ascii", "backslashreplace").decode(), error.start + 1


def keep_output_readable() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=LOOK_ALIKES)


codecs.register_error(LOOK_ALIKES, _look_alike)
