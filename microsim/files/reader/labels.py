"""Read columns of categories, such as sex, and of names, such as ids."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from microsim.files.reader.dates import ABSENT
from microsim.files.reader.findings import option
from microsim.files.reader.formula_guard import unguard
from microsim.files.reader.spelling import distinct, is_blank, key, whole_number, without_id_numbers
from microsim.files.reader.table import Table
from microsim.support.errors import InputError, suggestion
from microsim.support.groups import OCCUPATIONS, SEXES
from microsim.support.vocabulary import Integers

SEX_LABELS = dict(
    zip(SEXES, ("m males man men 男 男性 男士 男子", "f females woman women 女 女性 女士 女子"), strict=True)
)
_OCCUPATION_SPELLINGS = (
    "workers 工人 企业工人",
    "cadres 干部 企业干部 管理人员 管理岗",
    "public_sector civil_servant 机关事业 机关事业单位 机关 事业 事业单位 公务员",
    "self_employed 灵活就业 灵活就业人员 个体 个体工商户 自由职业",
)
OCCUPATION_LABELS = dict(zip(OCCUPATIONS, _OCCUPATION_SPELLINGS, strict=True))


def _label_codes(labels: Mapping[str, str]) -> dict[str, int]:
    """Map the key of every spelling to its label's position in `labels`."""
    return {key(word): code for code, label in enumerate(labels) for word in (label, *labels[label].split())}


def given_label(flag: str, text: str, labels: Mapping[str, str]) -> int:
    """Return the code of a label given as an option, in any spelling that a file may use."""
    if (code := _label_codes(labels).get(key(str(text)))) is None:
        raise InputError(f"{flag}: '{text}' is not known. {suggestion(str(text), labels)}")
    return code


def read_labels(table: Table, name: str, labels: Mapping[str, str]) -> Integers:
    """Return each cell's position in `labels`, or ABSENT. `labels` maps each label to its other spellings."""
    codes = _label_codes(labels)
    codes |= _users_codes(table, name, codes, list(labels))
    cells = table.cells(name)
    spellings, places = distinct(cells)
    words = [_label_key(text) for text in spellings]
    # Surveys put the code before the label: "1 Male".
    found = np.array([codes.get(word, codes.get(word.lstrip("0123456789"), ABSENT)) for word in words])[places]

    def cause(at: int) -> str:
        word = words[places[at]]
        if name == "sex" and word in ("0", "1", "2") and not table.options.sex_codes:
            choices = "male1_female0 or read.sex_codes=male0_female1" if "0" in words else "male1_female2"
            return f"is a code that could mean either sex. Say which with --set read.sex_codes={choices}."
        advice = option(f"labels.{name}_{without_id_numbers(word)[:30]}", "MEANING")
        return f"is not one of {', '.join(labels)}. Correct it, or give one of those as its meaning: {advice}."

    table.reject((found == ABSENT) & ~is_blank(cells), name, cause)
    return found


def read_names(table: Table, name: str) -> pd.Series:
    """Read a column's text as it was written. A blank is an error."""
    texts = table.cells(name).to_pandas()
    table.reject((texts == "").to_numpy(), name, "gives no value, and one is needed.")
    return unguard(texts) if table.grid.separator else texts


def _label_key(text: str) -> str:
    word = whole_number(text)
    return word if re.fullmatch(r"[-\d.,]+", word) else key(word) or word  # -1 and 1 are different codes.


def _users_codes(table: Table, name: str, codes: dict[str, int], labels: list[str]) -> dict[str, int]:
    own = {}
    if name == "sex" and table.options.sex_codes:
        own = {part[-1]: codes[part[:-1]] for part in table.options.sex_codes.split("_")}
    for label, meaning in table.options.labels.items():
        if label.startswith(f"{name}_"):
            if key(meaning) not in codes:
                raise table.findings.refusal(f"read.labels.{label}: '{meaning}' is not one of {', '.join(labels)}.")
            own[_label_key(label.removeprefix(f"{name}_"))] = codes[key(meaning)]
    return own
