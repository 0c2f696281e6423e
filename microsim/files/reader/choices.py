"""Choose one location, variant or table from a file that has several."""

import re
from collections.abc import Collection

from microsim.files.reader.findings import Findings, listed, option
from microsim.files.reader.spelling import key, quoted
from microsim.support.errors import suggestion

_USUAL = "^(china|medium|全国|中国)$"


def choose(
    names: list[str], what: str, wanted: str | None, findings: Findings, always: Collection[str] = (), usual: str = ""
) -> list[str]:
    """Return the `names` that match `wanted`, the value of the option `what`, and those with a key in `always`.

    If a choice is needed and none was made, the error suggests the first name that matches the pattern `usual`.
    """
    shared = [name for name in names if key(name) in always]
    choices = [name for name in names if name not in shared]
    if wanted is None and len(set(map(_choice_key, choices))) > 1:
        example = next((name for name in choices if re.search(usual or _USUAL, _choice_key(name))), choices[0])
        raise findings.refusal(
            f"there is more than one {what}: {listed(map(quoted, choices))}. Choose one, as in {option(what, example)}."
        )
    if wanted is None or _choice_key(wanted) in always or not choices:
        return shared if wanted and shared else names
    if picked := [name for name in choices if _choice_key(name) == _choice_key(wanted)]:
        return shared + picked
    raise findings.refusal(f"read.{what}: there is no '{wanted}'. {suggestion(wanted, choices)}")


def _choice_key(name: str) -> str:
    return key(name).removesuffix("variant")
