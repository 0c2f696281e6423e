"""One scenario file's values, with advice where it was typed wrongly."""

import re
import tomllib
from pathlib import Path
from typing import Any

from microsim.files.reader.text import read_text
from microsim.scenario.migration import migrated
from microsim.scenario.schema import FORMAT_VERSION
from microsim.support.errors import InputError


def scenario_values(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}.{_typing_advice(text, str(error))}") from None
    except RecursionError:
        raise InputError(f"{path}: not valid TOML: brackets are nested too deeply.") from None
    if not values:
        raise InputError(f"{path}: the file sets no key. For current law, run baseline.")
    version = values.get("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise InputError(f"{path}: format_version is {version!r}; this release reads version {FORMAT_VERSION}.")
    return migrated(values)


def _typing_advice(text: str, message: str) -> str:
    """What usually lies behind a syntax error in a file typed by hand."""
    number = re.search(r"line (\d+)", message)
    line = text.rstrip("\n").split("\n")[int(number[1]) - 1 if number else -1 :][:1]
    causes = {
        r"[“”‘’＝，：［］｛｝．０-９\u3000\u00a0]": "It has a full-width or curly character: retype it in plain ASCII.",
        r"\d\s*[%％]": "Rates are fractions: write 16% as 0.16.",
        r"=\s*-?\d+,\d": "Write decimals with a point, and no thousands separator.",
        r'".*\\': "Put a Windows path in single quotes.",
    }
    return next((f" {advice}" for pattern, advice in causes.items() if line and re.search(pattern, line[0])), "")
