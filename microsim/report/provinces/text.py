"""Write the sentences and tables about the provinces, for both the report and the terminal."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from microsim.analysis.provinces import record
from microsim.analysis.provinces.outlook import NEAR_YEARS
from microsim.files.shipped.provinces import province_label
from microsim.report.kit.table import Table
from microsim.report.kit.units import money_label, money_unit, number, percent
from microsim.scenario.schema import Scenario
from microsim.support.i18n import Words

_SOON_YEARS, _FIRST_NAMED, _WIDE_MISS = 15, 3, 0.15


class ProvincesText:
    def __init__(
        self, tables: Mapping[str, pd.DataFrame], summary: Mapping[str, Any], scenario: Scenario, lang: str
    ) -> None:
        self.words, self.summary, self.scenario = Words(lang, "provinces", "scenario_keys"), summary, scenario
        self.ranked, self.yearly, self.backtest = (tables[name] for name in ("ranking", "provinces", "backtest"))
        self.base_year, self.until = scenario.run.base_year, scenario.run.until
        self.near = {"first": self.base_year + 1, "last": min(self.base_year + NEAR_YEARS, self.until)}
        self.unit = money_unit(1e10, lang)
        self.real_unit = money_label(self.unit, self.words, self.base_year)
        self.is_pooled = scenario.province.pooling != "none"

    def name(self, province: str) -> str:
        return province_label(province, self.words.lang)

    def year(self, year: Any) -> str:
        return self.words("beyond", until=self.until) if pd.isna(year) else str(year)

    def receipt(self, yuan: float) -> str:
        return number(yuan / self.unit.size, 1 if self.words.lang == "en" else 0, signed=bool(yuan))

    def headline(self) -> str:
        words, soon = self.words, min(self.base_year + _SOON_YEARS, self.until)
        early = self.ranked[self.ranked["depletion_year_alone"].fillna(soon + 1) <= soon]
        names = self._listed(
            words("name_year", name=self.name(row.province), year=row.depletion_year_alone)
            for row in early.head(_FIRST_NAMED).itertuples()
        )
        moved = self.ranked.set_index("province")["yearly_transfer"]
        ends = {"payer": self.name(moved.idxmin()), "receiver": self.name(moved.idxmax())}
        return words.sentences(
            words("headline_first" if len(early) else "headline_none", count=len(early), year=soon, names=names),
            words("headline_nation", year=self.year(self.summary["national_depletion_year"])),
            words("headline_transfers", **self.near, **ends) if moved.any() else "",
        )

    def ranking_table(self) -> Table:
        by_rule = self.ranked.filter(like="_alone_by_")
        earliest, latest = by_rule.min(axis="columns"), by_rule.max(axis="columns", skipna=False)
        rows = []
        for row in self.ranked.itertuples():
            first, last = self.year(earliest[row.Index]), self.year(latest[row.Index])
            span = first if first == last else self.words("span", first=first, last=last)
            pooled = (self.year(row.depletion_year), self.receipt(row.yearly_transfer)) if self.is_pooled else ()
            rows.append((self.name(row.province), self.year(row.depletion_year_alone), span, *pooled))
        headers = ["province", "alone", "by_rules"] + (["pooled", "receipt"] if self.is_pooled else [])
        caption = self.words("ranking_caption", **self.near, unit=self.real_unit.lower())
        return Table([*map(self.words, headers)], rows, caption)

    def reform_table(self) -> Table:
        if "depletion_year_current_law" not in self.ranked:
            return Table((), [])
        shown = {"depletion_year_alone": self.year, "depletion_year": self.year, "total_transfer": self.receipt}
        rows = []
        for row in self.ranked.to_dict("records"):
            changes = [f"{text(row[f'{name}_current_law'])} → {text(row[name])}" for name, text in shown.items()]
            rows.append((self.name(row["province"]), *changes))
        headers = [*map(self.words, ("province", "alone", "pooled", "all_receipts"))]
        return Table(headers, rows, self.words("reform_caption", unit=self.real_unit.lower()))

    def cautions(self) -> list[str]:
        words, keys = self.words, self.scenario.province
        missed = (self._errors()[["predicted", "revenue"]].abs() > _WIDE_MISS).any(axis="columns")
        cautions = [words("subsidy_caveat", rule=words(f"subsidy_by_{keys.subsidy_by}"), base_year=self.base_year)]
        if self.is_pooled:
            cautions.append(words(f"meaning_{keys.pooling}"))
        if missed.any():
            cautions.append(words("record_misses", names=self._listed(map(self.name, missed.index[missed]))))
        if self.is_pooled and (provinces := record.on_the_wrong_side(self.backtest)):
            cautions.append(words("wrong_side", names=self._listed(map(self.name, provinces))))
        return cautions

    def adding_up(self) -> str:
        gap = percent(self.summary["largest_gap_to_nation"])
        return self.words("adding_up", year=self.summary["compared_until"], gap=gap)

    def record_table(self) -> Table:
        errors, names = self._errors(), ["before_merger", "merger", "predicted", "naive"]
        errors = errors[[*names, "revenue"]]
        rows = [(self.words("median"), *map(percent, errors.abs().median()))]
        rows += [(self.name(province), *map(percent, row)) for province, *row in errors.itertuples()]
        revenue = self.words("revenue_error", year=self.backtest["year"].max())
        return Table([*map(self.words, ["province", *names]), revenue], rows, self.words("record_caption"))

    def transfer_table(self) -> Table:
        rows = []
        for row in record.transfer_scores(self.backtest).itertuples():
            totals = [number(yuan / self.unit.size) for yuan in (row.official, row.simulated)]
            rows.append((str(row.year), *totals, number(row.correlation, 2), percent(row.right_side, 0)))
        headers = [*map(self.words, ("year", "official", "simulated", "correlation", "right_side"))]
        return Table(headers, rows, self.words("transfers_caption", unit=self.unit.name))

    def _errors(self) -> pd.DataFrame:
        errors = record.spending_errors(self.backtest).set_index("province")
        return errors.assign(revenue=record.revenue_errors(self.backtest))

    def _listed(self, names: Iterable[str]) -> str:
        return self.words("item_gap").join(names)
