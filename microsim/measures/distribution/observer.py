"""Collect the distribution from a running model. Call `observe` after each year, and `finish` after the last."""

from collections import defaultdict

from microsim.engine.blocks import BIRTH_YEARS
from microsim.measures.distribution.awards import count_awards
from microsim.measures.distribution.birth_years import BirthYears
from microsim.measures.distribution.cells import PERSONAL, Cells
from microsim.measures.distribution.debts import Debts, count_debts
from microsim.measures.distribution.lifetimes import count_lives
from microsim.measures.distribution.quintiles import PayRanks
from microsim.measures.distribution.stocks import count_stocks, pension_unit_yuan
from microsim.measures.distribution.sums import DistributionSums
from microsim.model.pension_model import PensionModel
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import MAX_AGE, YOUNGEST_RETIREMENT_AGE


def cross_section_years(model: PensionModel) -> set[int]:
    run, opening_year = model.resolved.scenario.run, model.resolved.opening_year
    regular = (year for year in range(opening_year + 1, run.until) if year % run.distribution_step == 0)
    return {*regular, min(run.base_year, run.until), run.until}


class Observer:
    def __init__(self, model: PensionModel) -> None:
        self._model, self._ranks = model, PayRanks(model.employee)
        self._cells: dict[str, list[Cells]] = defaultdict(list)
        self._units: dict[int, float] = {}
        self.debts: Debts | None = None  # once the base year has been observed

    def observe(self) -> None:
        """Take the cross-section, if this year has one. This only reads the model."""
        model, cells = self._model, self._cells
        if model.year not in cross_section_years(model) or model.year in self._units:
            return
        quintiles = self._ranks.quintiles()
        stocks = count_stocks(model, quintiles)
        cells["members"].append(stocks.members.by(*PERSONAL, "birth_decade"))
        cells["members_by_age"].append(stocks.members.by("sex", "cohort", "age_group"))
        cells["pensions_by_person"].append(stocks.pensions_by_person)
        cells["pensions_by_decade"].append(stocks.pensions_by_decade)
        ages = model.year - BIRTH_YEARS
        retiring = BirthYears(model.population, (ages >= YOUNGEST_RETIREMENT_AGE) & (ages <= MAX_AGE))
        cells["new_awards"].append(count_awards(model, retiring, quintiles, model.year).by(*PERSONAL))
        if model.year == model.resolved.scenario.run.base_year:
            self.debts = count_debts(model, quintiles)
            cells["debts"].append(self.debts.cells)
        self._units[model.year] = pension_unit_yuan(model)

    def finish(self) -> DistributionSums:
        """Call this once, and last, since it calls `PensionModel.finish_lives`."""
        model = self._model
        self.observe()
        born_by = model.finish_lives()
        quintiles = self._ranks.quintiles()
        cells = {family: Cells.joined(self._cells.pop(family)) for family in list(self._cells)}
        cells["lives"] = count_lives(model, BirthYears(model.population), quintiles, born_by)
        complete = BirthYears(model.population, born_by >= BIRTH_YEARS)
        cells["awards"] = count_awards(model, complete, quintiles, FIRST_YEAR)
        return DistributionSums(cells, self._units, model.resolved.scenario.economy.lifetime_discount_rate)
