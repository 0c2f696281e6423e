"""The words of reports and summaries, in English and Chinese.

Each has a catalogue, `words/NAME.toml`, and all share `common.toml`. An entry gives every language:

    depleted.en = "The reserve runs out in {year}."
    depleted.zh = "累计结余于{year}年耗尽。"
"""

import tomllib
from functools import cache
from pathlib import Path

from microsim.errors import InputError

LANGUAGES = {"en": "en", "zh": "zh-Hans"}  # and their tags in HTML
CATALOGUE_DIR = Path(__file__).parent


class Words:
    """`Words("zh", "run")("depleted", year=2040)` is that entry of `run.toml` or `common.toml`, filled in."""

    def __init__(self, lang: str = "en", *catalogues: str) -> None:
        self.lang = checked_language(lang)
        self._texts = {key: texts[lang] for name in ("common", *catalogues) for key, texts in catalogue(name).items()}

    def __call__(self, key: str, /, **values: object) -> str:
        return self._texts[key].format(**values)

    def __contains__(self, key: str) -> bool:
        return key in self._texts

    def sentences(self, *sentences: str) -> str:
        """One paragraph. Chinese has no space between sentences."""
        return self("sentence_gap").join(filter(None, sentences))


def checked_language(lang: str) -> str:
    if lang not in LANGUAGES:
        raise InputError(f"lang: reports are written in {' or '.join(LANGUAGES)}, not in {lang!r}.")
    return lang


@cache
def catalogue(name: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((CATALOGUE_DIR / f"{name}.toml").read_text(encoding="utf-8"))
