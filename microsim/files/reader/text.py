"""Read a file's bytes and decode them, whichever encoding an editor or spreadsheet used."""

import codecs
import os
import re
import stat
from pathlib import Path

from microsim.support.errors import InputError

MEGABYTE = 2**20
MAX_TEXT_BYTES = MEGABYTE

_WESTERN_PUNCTUATION_ONLY = rb"[\x00-\x7f\x85\x91-\x97\xa0\xa9]*"
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: str | os.PathLike[str]) -> str:
    """Return the text of a small file such as a scenario, with LF line ends and no byte-order mark."""
    return decode(read_bytes(Path(path), MAX_TEXT_BYTES), str(path), advice="Save it as UTF-8.")[0]


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """Return the whole file, or refuse it unread if it is too large."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path}: this is a folder, not a file.")
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path}: this is a pipe or a device, not a file. Save the data to a file first.")
        if status.st_size > max_bytes:
            size, limit = status.st_size / MEGABYTE, max_bytes // MEGABYTE
            raise InputError(f"{path}: the file has {size:,.1f} MB, and the limit is {limit:,} MB.")
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: no such file.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None


def decode(content: bytes, name: str, advice: str, encoding: str | None = None) -> tuple[str, str]:
    """Return the text with LF line ends, and the encoding used. A byte-order mark overrules `encoding`."""
    known = _marked_encoding(content) or encoding
    candidates = [known] if known else ["utf-8", "gb18030"]
    if not known and re.fullmatch(_WESTERN_PUNCTUATION_ONLY, content[:MEGABYTE]):
        candidates.append("cp1252")
    readable_bytes = 0
    for candidate in candidates:
        try:
            text = content.decode(candidate)
        except UnicodeError as error:
            readable_bytes = max(readable_bytes, getattr(error, "start", 0))
            continue
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise InputError(f"{name}, line {line}: there is a zero byte, so this is damaged or not a text file.")
        # Old Windows tools end a file with Ctrl-Z.
        return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), candidate
    line = content.count(b"\n", 0, readable_bytes) + 1
    raise InputError(f"{name}, line {line}: the text is not {' or '.join(map(str.upper, candidates))}. {advice}")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # UTF-16 without a mark: every ASCII character has a zero byte, always on the same side.
    even, odd = content[0:4096:2].count(0), content[1:4096:2].count(0)
    if max(even, odd) > 4 * min(even, odd) and max(even, odd) > min(len(content), 4096) // 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
