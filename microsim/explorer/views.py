"""Compute each view of the page from the public API, with the files and the command that reproduce it."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import pandas as pd
import tomli_w

import microsim
from microsim.explorer.levers import POOLING, Changes, FieldError, LeverValues, base_year, levers
from microsim.support.vocabulary import INCOMES

Progress = Callable[[int, int], None]
Payload = dict[str, Any]
FORM_FIELDS = ("born", "sex", "occupation", "province", "wage", "years", "account", "index", "transition_years")
_FUND_COLUMNS = ["year", "workers", "retirees", *INCOMES, "expenditure", "reserve", "gdp"]
_INDICATORS = ("first_deficit_year", "depletion_year", "actuarial_balance")
_GROUPS_BESIDES_SEX = ["occupation", "cohort", "quintile", "birth_decade"]
_LONGEST_ENTRY, _KEPT_RESULTS, _PROVINCE_SHARE = 40, 8, 4
_REFORM_FILE, _CURRENT_FILE = "reform.toml", "current-law.toml"


class Views:
    """Each public method answers one request. A preview and one other method may run at the same time."""

    def __init__(self, agents: int | None = None) -> None:
        """`agents` is the size of a refined run, by default that of `microsim run`."""
        self._agents, self._baseline = agents, microsim.load_scenario(changes={"run.agents": agents} if agents else {})
        preview = microsim.Preview(self._baseline, agents=min(agents or 20_000, 20_000))
        self._previewed = lru_cache(_KEPT_RESULTS)(lambda chosen: preview.of(chosen.changes()))
        self._cache: dict[tuple, Any] = {}

    def preview(self, chosen: LeverValues) -> Payload:
        cases = (self._previewed(each) for each in (chosen.current_law(), chosen))
        return _funds(*((case.tables["fund"], case.summary) for case in cases))

    def reform(self, chosen: LeverValues, progress: Progress) -> Payload:
        def run(own: LeverValues) -> Any:
            scenario = self._scenario(own)
            return self._cached(("run", own), lambda: microsim.run(scenario, distribution=False, progress=progress))

        runs = {"current_law": run(chosen.current_law()), "reform": run(chosen)}
        table = pd.concat({name: own.fund[_FUND_COLUMNS] for name, own in runs.items()}, names=["scenario"])
        figures = _funds(*((own.fund, own.summary) for own in runs.values()))
        return figures | self._sources(table.reset_index(level=0), chosen, f"run {_REFORM_FILE}", self._agents)

    def solve(self, chosen: LeverValues, name: Any, progress: Progress) -> Payload:
        if not isinstance(name, str) or name not in levers() or (lever := levers()[name]).group == "assumptions":
            raise FieldError("", "unknown_field")
        answer = microsim.solve(
            lever.key,
            self._scenario(chosen.without(name), lever.change(lever.usual, chosen.start)),
            start=None if lever.group == "ages" else chosen.start,
            between=(lever.low / lever.scale, lever.high / lever.scale),
            progress=progress,
            winners=False,
        )
        found = answer.summary
        return {"found": found["found"], "value": round(found["value"] * lever.scale, 6), "balance": found["balance"]}

    def gains(self, chosen: LeverValues, lang: str, progress: Progress) -> Payload:
        if not chosen.is_reform:
            return {}
        both = self._scenario(chosen.current_law()), self._scenario(chosen)
        comparison = self._cached(("gains", chosen), lambda: microsim.compare(*both, progress=progress))
        splits = (comparison.winners[_GROUPS_BESIDES_SEX] != "all").sum(axis="columns")
        shown = comparison.winners[(splits <= 1) & (comparison.winners["cohort"] == "all")]
        sources = self._sources(comparison.winners, chosen, f"compare {_CURRENT_FILE} {_REFORM_FILE}", self._agents)
        return {"rows": _records(shown), "sentences": comparison.describe(lang), **sources}

    def provinces(self, chosen: LeverValues, pooling: Any, lang: str, progress: Progress) -> Payload:
        if pooling not in POOLING:
            raise FieldError("pooling", "unknown_field")
        agents = self._agents and max(1000, self._agents // _PROVINCE_SHARE)
        current = self._scenario(chosen.current_law())
        scenario = self._scenario(chosen, {"province.pooling": pooling})
        answer = self._cached(
            ("provinces", chosen, pooling),
            lambda: microsim.provinces(scenario, against=current, agents=agents, progress=progress),
        )
        ranking = answer.tables["ranking"]
        command = f"provinces {_REFORM_FILE} --against {_CURRENT_FILE} --pooling {pooling}"
        sources = self._sources(ranking, chosen, command, agents)
        return {"rows": _records(ranking), "sentences": answer.describe(lang), **sources}

    def plan(self, chosen: LeverValues, form: Any, lang: str) -> Payload:
        if not isinstance(form, dict) or not form.keys() <= set(FORM_FIELDS):
            raise FieldError("", "unknown_field")
        for name, text in form.items():
            if not isinstance(text, str) or len(text) > _LONGEST_ENTRY:
                raise FieldError(name, "too_long")
        given = dict.fromkeys(("born", "sex", "occupation"), "")
        given |= {name: text.strip() for name, text in form.items() if text.strip()}
        answer = self._plan(chosen, given, lang)
        usual = self._plan(chosen.current_law(), given, lang).summary["headline"] if chosen.is_reform else None
        flags = " ".join(f"--{name.replace('_', '-')} {_as_argument(text)}" for name, text in given.items())
        command = f"plan {flags} --as-of {answer.summary['as_of']} --scenario {_REFORM_FILE} --lang {lang}"
        shown = answer.tables["shown"]
        return {
            **answer.summary,
            "current_law": usual,
            "table": [list(shown), *shown.to_numpy().tolist()],
            **self._sources(answer.tables["plan"], chosen, command, None),
        }

    def _plan(self, chosen: LeverValues, given: Mapping[str, Any], lang: str) -> Any:
        try:
            return microsim.plan(**given, scenario=self._scenario(chosen), lang=lang)
        except microsim.InputError as error:
            flag, _, message = str(error).partition(": ")
            raise FieldError(flag.removeprefix("--").replace("-", "_"), message) from None

    def _scenario(self, chosen: LeverValues, more: Changes | None = None) -> Any:
        return microsim.load_scenario(self._baseline, _named_changes(chosen) | (more or {}))

    def _cached(self, key: tuple, work: Callable[[], Any]) -> Any:
        self._cache[key] = self._cache.pop(key) if key in self._cache else work()
        if len(self._cache) > _KEPT_RESULTS:
            del self._cache[next(iter(self._cache))]
        return self._cache[key]

    @staticmethod
    def _sources(table: pd.DataFrame, chosen: LeverValues, command: str, agents: int | None) -> Payload:
        files = {_REFORM_FILE: chosen, _CURRENT_FILE: chosen.current_law()}
        return {
            "csv": table.to_csv(index=False, lineterminator="\n"),
            "files": {name: _toml(_named_changes(own)) for name, own in files.items() if name in command},
            "command": f"microsim {command} --agents {agents}" if agents else f"microsim {command}",
        }


def _as_argument(text: str) -> str:
    """Quote a form entry so that every shell reads it alike. Only decoration, such as a currency sign, is dropped."""
    plain = re.sub(r"[^\w./,% -]", "", unicodedata.normalize("NFKC", text))
    return plain if re.fullmatch(r"[\w./-]+", plain) else f'"{plain}"'


def _named_changes(chosen: LeverValues) -> Changes:
    name, description = ("reform", "") if chosen.is_reform else ("baseline", "Current law")
    return {"name": name, "description": description} | chosen.changes()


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
            "income": sum(fund[name] for name in INCOMES) / fund["gdp"],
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
