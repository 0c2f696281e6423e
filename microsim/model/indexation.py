"""The terms that depend on the run so far: the sums in each rise, and automatic balancing."""

import numpy as np

from microsim.engine.totals import TOTAL_NAMES
from microsim.model.resolved import ResolvedScenario
from microsim.scenario.dated import by_year
from microsim.support.groups import GROUP_FUND, OCCUPATIONS
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats

_FUND_OF_OCCUPATION = GROUP_FUND[: len(OCCUPATIONS)].tolist()
_MONTHLY_PENSIONS, _CONTRIBUTIONS = map(TOTAL_NAMES.index, ("monthly_pensions", "contributions"))
_PENSIONS = [TOTAL_NAMES.index(f"{part}_pensions") for part in ("basic", "account", "transitional")]
# Each sum of a rise is paid for every unit of one total.
_SUMS = ("flat_rise", "rise_per_year", "rise_per_age_step")
_CLAIMS = [TOTAL_NAMES.index(name) for name in ("retirees", "rise_years", "rise_age_steps")]
RISE_TERMS = (*_SUMS, "linked_rise", "award_scale")


class YearlyRises:
    """However a rise is shared out, it costs the announced share of the pensions in payment."""

    def __init__(self, resolved: ResolvedScenario) -> None:
        law = resolved.scenario.law
        self._strength, self._cover = by_year(law.balancing_strength), by_year(law.balancing_cover)
        self._floor, flat = by_year(law.indexation_floor), by_year(law.indexation_flat_share)[:, None]
        others = flat * np.column_stack([by_year(law.indexation_years_ratio), by_year(law.indexation_age_ratio)])
        others *= np.minimum(1, (1 - flat) / np.maximum(others.sum(axis=1, keepdims=True), 1e-12))
        shares = np.hstack([flat, others])  # of the whole rise
        self._sums_share = shares.sum(axis=1)
        self._parts = (shares / np.maximum(self._sums_share, 1e-12)[:, None]).tolist()
        self._resolved = resolved
        self._common_from = law.common_indexation_from
        self.award_scale = 1.0  # what balancing has left of new basic and transitional pensions
        self.held: np.ndarray | None = None  # another run's terms, whose rises then take the place of this run's own

    def set_for(self, year: int, last_totals: Floats) -> None:
        at = year - FIRST_YEAR
        terms = self._resolved.terms
        if self.held is not None and self.held["award_scale"][at, 0]:  # 0 in years that the other run didn't reach
            for name in RISE_TERMS:
                terms[name][at] = self.held[name][at]
            self.award_scale = terms["award_scale"][at, 0]
            return
        rise = terms["indexation"][at, 0]
        if self._strength[at] and (pensions := last_totals[:, _PENSIONS].sum()):
            cut = self._strength[at] * max(0.0, self._cover[at] - last_totals[:, _CONTRIBUTIONS].sum() / pensions)
            rise = max(rise - cut, min(rise, self._floor[at]))
            self.award_scale *= 1 - cut
        in_sums = self.rise_in_sums(year, rise)
        terms["linked_rise"][at], terms["award_scale"][at] = rise - in_sums, self.award_scale
        by_fund = self.sums_per_unit_rise(year, last_totals)
        for part, name in enumerate(_SUMS):
            terms[name][at] = [in_sums * by_fund[fund][part] for fund in _FUND_OF_OCCUPATION]

    def rise_in_sums(self, year: int, rise: float) -> float:
        return max(rise, 0.0) * self._sums_share[year - FIRST_YEAR]  # a flat cut could exceed a pension

    def sums_per_unit_rise(self, year: int, last_totals: Floats, by_age: bool = True) -> list[list[float]]:
        """Monthly yuan by [fund, flat, a year of service or a step of age]. An unclaimed part is paid flat."""
        pooled, sums = last_totals if year < self._common_from else last_totals + last_totals[::-1], []
        for totals in pooled.tolist():
            claims, (_, by_years, by_steps) = [totals[at] for at in _CLAIMS], self._parts[year - FIRST_YEAR]
            by_years, by_steps = by_years * (claims[1] > 0), by_steps * (by_age and claims[2] > 0)
            parts = zip((1 - (by_years + by_steps), by_years, by_steps), claims, strict=True)
            sums.append([part * totals[_MONTHLY_PENSIONS] / max(claim, 1e-300) for part, claim in parts])
        return sums
