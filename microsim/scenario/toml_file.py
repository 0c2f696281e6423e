"""Read and write the text of one scenario file."""

import re
import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from microsim.files.reader.text import read_text
from microsim.scenario.migration import release_numbers, version_1_writer
from microsim.scenario.schema import FORMAT_VERSION
from microsim.support.errors import InputError
from microsim.support.version import VERSION


def saved_toml(values: dict[str, Any]) -> str:
    """Return the text of a file that holds these keys, and says which format and release they were written in."""
    return tomli_w.dumps({"format_version": FORMAT_VERSION, "written_by": VERSION} | values)


def read_scenario_file(path: Path) -> tuple[dict[str, Any], str | None]:
    """Return a file's keys, and the release that wrote it. The release is None for a file that was written by hand."""
    text = read_text(path)
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: not valid TOML: {error}.{_typing_advice(text, str(error))}") from None
    except RecursionError:
        raise InputError(f"{path}: not valid TOML: brackets are nested too deeply.") from None
    if not values:
        raise InputError(f"{path}: the file sets no key. For current law, run baseline.")
    version, release = values.pop("format_version", 1), values.pop("written_by", None)
    if version not in (1, FORMAT_VERSION):
        raise InputError(f"{path}: format_version is {version!r}; this release reads versions 1 and {FORMAT_VERSION}.")
    if release is None:
        return values, version_1_writer(values) if version == 1 else None
    if not release_numbers(str(release)):
        raise InputError(f'{path}: written_by: {release!r} is not a release, such as "0.2.0". Correct it or remove it.')
    return values, release


def _typing_advice(text: str, message: str) -> str:
    """Return advice on the likely cause of a syntax error, or nothing if no usual cause fits."""
    number = re.search(r"line (\d+)", message)
    line = text.rstrip("\n").split("\n")[int(number[1]) - 1 if number else -1 :][:1]
    causes = {
        r"[“”‘’＝，：［］｛｝．０-９\u3000\u00a0]": "It has a full-width or curly character: retype it in plain ASCII.",
        r"\d\s*[%％]": "Rates are fractions: write 16% as 0.16.",
        r"=\s*-?\d+,\d": "Write decimals with a point, and no thousands separator.",
        r'".*\\': "Put a Windows path in single quotes.",
    }
    return next((f" {advice}" for pattern, advice in causes.items() if line and re.search(pattern, line[0])), "")
