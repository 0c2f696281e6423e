"""What each view of the page shows: figures from the public API, with the files and command that reproduce them."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import pandas as pd
import tomli_w

import microsim
from microsim.explorer.levers import POOLING, Changes, FieldError, Setting, base_year, levers

Progress = Callable[[int, int], None]
Payload = dict[str, Any]
FORM_FIELDS = ("born", "sex", "occupation", "province", "wage", "years", "account", "index", "transition_years")
_FUND_COLUMNS = [
    "year",
    "workers",
    "retirees",
    "contributions",
    "subsidy",
    "other_income",
    "expenditure",
    "reserve",
    "gdp",
]
_INDICATORS = ("first_deficit_year", "depletion_year", "actuarial_balance")
_GROUPS = ["sex", "occupation", "cohort", "quintile", "birth_decade"]
_LONGEST_ENTRY, _KEPT_RESULTS, _PROVINCE_SHARE = 40, 8, 4
_REFORM_FILE, _CURRENT_FILE = "reform.toml", "current-law.toml"


class Views:
    """One quick view and one slow one may run at a time."""

    def __init__(self, agents: int | None = None) -> None:
        """`agents` are those of a refined run; by default the command line's."""
        self._agents, self._baseline = agents, microsim.load_scenario(changes={"run.agents": agents} if agents else {})
        preview = microsim.Preview(self._baseline, agents=min(agents or 20_000, 20_000))
        self._previewed = lru_cache(_KEPT_RESULTS)(lambda setting: preview.of(setting.changes()))
        self._kept: dict[tuple, Any] = {}

    def preview(self, setting: Setting) -> Payload:
        cases = (self._previewed(each) for each in (setting.current_law(), setting))
        return _funds(*((case.tables["fund"], case.summary) for case in cases))

    def reform(self, setting: Setting, progress: Progress) -> Payload:
        def run(own: Setting) -> Any:
            scenario = self._scenario(own)
            return self._once(("run", own), lambda: microsim.run(scenario, distribution=False, progress=progress))

        runs = {"current_law": run(setting.current_law()), "reform": run(setting)}
        table = pd.concat({name: own.fund[_FUND_COLUMNS] for name, own in runs.items()}, names=["scenario"])
        figures = _funds(*((own.fund, own.summary) for own in runs.values()))
        return figures | self._sources(table.reset_index(level=0), setting, f"run {_REFORM_FILE}", self._agents)

    def solve(self, setting: Setting, name: Any, progress: Progress) -> Payload:
        if not isinstance(name, str) or name not in levers() or (lever := levers()[name]).group == "assumptions":
            raise FieldError("", "unknown_field")
        answer = microsim.solve(
            lever.key,
            self._scenario(setting.without(name), lever.change(lever.usual, setting.start)),
            start=None if lever.group == "ages" else setting.start,
            between=(lever.low / lever.scale, lever.high / lever.scale),
            progress=progress,
            winners=False,
        )
        found = answer.summary
        return {"found": found["found"], "value": round(found["value"] * lever.scale, 6), "balance": found["balance"]}

    def gains(self, setting: Setting, lang: str, progress: Progress) -> Payload:
        if not setting.is_reform:
            return {}
        both = self._scenario(setting.current_law()), self._scenario(setting)
        comparison = self._once(("gains", setting), lambda: microsim.compare(*both, progress=progress))
        splits = (comparison.winners[_GROUPS[1:]] != "all").sum(axis="columns")
        shown = comparison.winners[(splits <= 1) & (comparison.winners["cohort"] == "all")]
        command = f"compare {_CURRENT_FILE} {_REFORM_FILE}"
        sentences = comparison.describe(lang)
        return {"rows": _records(shown), "sentences": sentences} | self._sources(
            comparison.winners, setting, command, self._agents
        )

    def provinces(self, setting: Setting, pooling: Any, lang: str, progress: Progress) -> Payload:
        if pooling not in POOLING:
            raise FieldError("pooling", "unknown_field")
        agents, current = (
            self._agents and max(1000, self._agents // _PROVINCE_SHARE),
            self._scenario(setting.current_law()),
        )
        scenario = self._scenario(setting, {"province.pooling": pooling})
        answer = self._once(
            ("provinces", setting, pooling),
            lambda: microsim.provinces(scenario, against=current, agents=agents, progress=progress),
        )
        ranking, command = (
            answer.tables["ranking"],
            f"provinces {_REFORM_FILE} --against {_CURRENT_FILE} --pooling {pooling}",
        )
        return {"rows": _records(ranking), "sentences": answer.describe(lang)} | self._sources(
            ranking, setting, command, agents
        )

    def plan(self, setting: Setting, form: Any, lang: str) -> Payload:
        if not isinstance(form, dict) or not form.keys() <= set(FORM_FIELDS):
            raise FieldError("", "unknown_field")
        for name, text in form.items():
            if not isinstance(text, str) or len(text) > _LONGEST_ENTRY:
                raise FieldError(name, "too_long")
        given = dict.fromkeys(("born", "sex", "occupation"), "") | {
            name: text.strip() for name, text in form.items() if text.strip()
        }
        answer = self._plan(setting, given, lang)
        usual = self._plan(setting.current_law(), given, lang).summary["headline"] if setting.is_reform else None
        flags = " ".join(f"--{name.replace('_', '-')} {_as_argument(text)}" for name, text in given.items())
        command = f"plan {flags} --as-of {answer.summary['as_of']} --scenario {_REFORM_FILE} --lang {lang}"
        shown = answer.tables["shown"]
        return {
            **answer.summary,
            "current_law": usual,
            "table": [list(shown), *shown.to_numpy().tolist()],
            **self._sources(answer.tables["plan"], setting, command, None),
        }

    def _plan(self, setting: Setting, given: Mapping[str, Any], lang: str) -> Any:
        try:
            return microsim.plan(**given, scenario=self._scenario(setting), lang=lang)
        except microsim.InputError as error:
            flag, _, message = str(error).partition(": ")
            raise FieldError(flag.removeprefix("--").replace("-", "_"), message) from None

    def _scenario(self, setting: Setting, more: Changes | None = None) -> Any:
        return microsim.load_scenario(self._baseline, _labelled(setting) | (more or {}))

    def _once(self, key: tuple, work: Callable[[], Any]) -> Any:
        self._kept[key] = self._kept.pop(key) if key in self._kept else work()
        if len(self._kept) > _KEPT_RESULTS:
            del self._kept[next(iter(self._kept))]
        return self._kept[key]

    @staticmethod
    def _sources(table: pd.DataFrame, setting: Setting, command: str, agents: int | None) -> Payload:
        files = {_REFORM_FILE: setting, _CURRENT_FILE: setting.current_law()}
        return {
            "csv": table.to_csv(index=False, lineterminator="\n"),
            "files": {name: _toml(_labelled(own)) for name, own in files.items() if name in command},
            "command": f"microsim {command}" + f" --agents {agents}" * bool(agents),
        }


def _as_argument(text: str) -> str:
    """The same in every shell. What is dropped is only decoration, such as a currency sign."""
    plain = re.sub(r"[^\w./,% -]", "", unicodedata.normalize("NFKC", text))
    return plain if re.fullmatch(r"[\w./-]+", plain) else f'"{plain}"'


def _labelled(setting: Setting) -> Changes:
    name = (
        {"name": "reform", "description": ""}
        if setting.is_reform
        else {"name": "baseline", "description": "Current law"}
    )
    return name | setting.changes()


def _toml(changes: Changes) -> str:
    tables: dict[str, Any] = {}
    for key, value in changes.items():
        *path, name = key.split(".")
        table = tables
        for part in path:
            table = table.setdefault(part, {})
        table[name] = value
    return tomli_w.dumps(tables)


def _funds(*cases: tuple[pd.DataFrame, Mapping[str, Any]]) -> Payload:
    def figures(fund: pd.DataFrame, summary: Mapping[str, Any]) -> Payload:
        fund = fund[fund["year"] >= base_year() - 10]
        shares = {
            "reserve": fund["reserve"] / fund["gdp"],
            "income": (fund["contributions"] + fund["subsidy"] + fund["other_income"]) / fund["gdp"],
            "expenditure": fund["expenditure"] / fund["gdp"],
            "retirees": fund["retirees"] / fund["workers"],
        }
        series = {name: (100 * share).round(4).tolist() for name, share in shares.items()}
        return {"year": fund["year"].tolist(), **series, **{name: summary[name] for name in _INDICATORS}}

    current, reform = (figures(*case) for case in cases)
    gap = -current["actuarial_balance"]
    return {
        "current": current,
        "reform": reform,
        "gap_closed": 1 + reform["actuarial_balance"] / gap if gap > 0 else None,
    }


def _records(table: pd.DataFrame) -> list[dict]:
    return table.astype(object).where(table.notna(), None).to_dict("records")
