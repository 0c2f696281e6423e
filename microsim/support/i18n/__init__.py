"""The words of reports and summaries, in English and Chinese.

Each report has a catalogue, `NAME.toml` in this folder, and all share `common.toml`. An entry gives both languages:

    depleted.en = "The reserve runs out in {year}."
    depleted.zh = "累计结余于{year}年耗尽。"
"""

import re
import tomllib
from functools import cache
from pathlib import Path

from microsim.support.errors import InputError

LANGUAGES = {"en": "en", "zh": "zh-Hans"}  # The values are the languages' tags in HTML.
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
        """Translate an English `note`, even one read back from a saved result. Any other text is returned as it is."""
        for key, pattern in _note_patterns().items():
            if match := pattern.fullmatch(text):
                return self(key, **match.groupdict())
        return text

    def description(self, name: str, text: str) -> str:
        """Return a scenario's description, translated if it is that of a shipped scenario."""
        shipped = catalogue("scenarios").get(name, {})
        return shipped[self.lang] if shipped.get("en") == text else text

    def sentences(self, *sentences: str) -> str:
        """Join sentences into a paragraph, leaving out empty ones. Chinese has no space between sentences."""
        return self("sentence_gap").join(filter(None, sentences))


def note(key: str, /, **values: object) -> str:
    """Return an entry of `notes.toml` in English. `Words.retold` translates it when it is shown."""
    return catalogue("notes")[key]["en"].format(**values)


@cache
def _note_patterns() -> dict[str, re.Pattern[str]]:
    """Turn each English note into a regular expression, with a named group in place of each {blank}."""
    return {
        key: re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(texts["en"])), re.DOTALL)
        for key, texts in catalogue("notes").items()
    }


def checked_language(lang: str) -> str:
    if lang not in LANGUAGES:
        raise InputError(f"lang: results are written in {' or '.join(LANGUAGES)}, not in {lang!r}.")
    return lang


@cache
def catalogue(name: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((CATALOGUE_DIR / f"{name}.toml").read_text(encoding="utf-8"))
