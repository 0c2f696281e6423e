"""The terms that depend on the run so far: the flat part of each rise, and automatic balancing."""

import numpy as np

from microsim.model.setting import Setting
from microsim.people.columns import GROUP_FUND
from microsim.people.totals import TOTAL_NAMES
from microsim.scenario.dated import by_year
from microsim.timeline import FIRST_YEAR
from microsim.vocabulary import OCCUPATIONS, Floats

_FUND_OF_OCCUPATION = GROUP_FUND[: len(OCCUPATIONS)]
_RETIREES, _MONTHLY_PENSIONS, _CONTRIBUTIONS = map(TOTAL_NAMES.index, ("retirees", "monthly_pensions", "contributions"))
_PENSIONS = [TOTAL_NAMES.index(f"{part}_pensions") for part in ("basic", "account", "transitional")]


class YearlyRises:
    def __init__(self, setting: Setting) -> None:
        law = setting.scenario.law
        self._terms = setting.terms
        self._strength, self._cover = by_year(law.balancing_strength), by_year(law.balancing_cover)
        self._floor = by_year(law.indexation_floor)
        self.award_scale = 1.0  # what balancing has left of new basic and transitional pensions

    def set_for(self, year: int, last_totals: Floats) -> None:
        at = year - FIRST_YEAR
        terms = self._terms[at]
        rise = terms["indexation"][0]
        if self._strength[at] and (pensions := last_totals[:, _PENSIONS].sum()):
            cut = self._strength[at] * max(0.0, self._cover[at] - last_totals[:, _CONTRIBUTIONS].sum() / pensions)
            rise = max(rise - cut, min(rise, self._floor[at]))
            self.award_scale *= 1 - cut
        flat_share = terms["indexation_flat_share"][0] if rise > 0 else 0.0  # a flat cut could exceed a pension
        mean_pension = last_totals[:, _MONTHLY_PENSIONS] / np.maximum(last_totals[:, _RETIREES], 1e-300)
        terms["linked_rise"] = rise * (1 - flat_share)
        terms["flat_rise"] = rise * flat_share * mean_pension[_FUND_OF_OCCUPATION]
        terms["award_scale"] = self.award_scale
