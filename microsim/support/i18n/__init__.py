"""The words of reports and summaries, in English and Chinese.

Each has a catalogue, `NAME.toml` in this folder, and all share `common.toml`. An entry gives every language:

    depleted.en = "The reserve runs out in {year}."
    depleted.zh = "累计结余于{year}年耗尽。"
"""

import tomllib
from functools import cache
from pathlib import Path

from microsim.support.errors import InputError

LANGUAGES = {"en": "en", "zh": "zh-Hans"}  # and their tags in HTML
CATALOGUE_DIR = Path(__file__).parent


class Words:
    """`Words("zh", "run")("depleted", year=2040)` is that entry of `run.toml` or `common.toml`, filled in."""

    def __init__(self, lang: str = "en", *catalogues: str) -> None:
        self.lang = checked_language(lang)
        self._texts = {
            key: texts[lang] for name in ("common", "notes", *catalogues) for key, texts in catalogue(name).items()
        }

    def __call__(self, key: str, /, **values: object) -> str:
        return self._texts[key].format(**values)

    def __contains__(self, key: str) -> bool:
        return key in self._texts

    def retold(self, text: str) -> str:
        """A `note` in this language. Other text stays as it is."""
        return self(text.key, **text.values) if isinstance(text, _Note) else text

    def description(self, name: str, text: str) -> str:
        """A scenario's, translated if it is a shipped one."""
        shipped = catalogue("scenarios").get(name, {})
        return shipped[self.lang] if shipped.get("en") == text else text

    def sentences(self, *sentences: str) -> str:
        """One paragraph. Chinese has no space between sentences."""
        return self("sentence_gap").join(filter(None, sentences))


class _Note(str):
    key: str
    values: dict[str, object]


def note(key: str, /, **values: object) -> str:
    """An entry of `notes.toml` in English, which can later be `retold`."""
    text = _Note(catalogue("notes")[key]["en"].format(**values))
    text.key, text.values = key, values
    return text


def checked_language(lang: str) -> str:
    if lang not in LANGUAGES:
        raise InputError(f"lang: results are written in {' or '.join(LANGUAGES)}, not in {lang!r}.")
    return lang


@cache
def catalogue(name: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((CATALOGUE_DIR / f"{name}.toml").read_text(encoding="utf-8"))
