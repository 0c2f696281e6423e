"""Take the members from a user's own records, and project them from the end of the base year without alignment.

What a file does not say is assumed. Pay has no further shocks, since those would lift people at the floor. Rank in pay
goes by the wage for the member's age, and for pensioners by the index. The date of joining is the latest that the
record allows. Nobody retires before the next January.
"""

from functools import cached_property

import numpy as np
import pandas as pd

from microsim.engine.blocks import BLOCK_SHAPE, FIRST_BIRTH_YEAR, block_key
from microsim.engine.columns import NEVER, RANKS
from microsim.engine.life_tables import joined_by_age, usual_working_life
from microsim.engine.lives import LifeTables, draw_vitality
from microsim.files.inputs.members import read_members
from microsim.law.employee.benefits import divisor
from microsim.law.employee.retirement import statutory_month
from microsim.model.membership.base import NOBODY, Membership
from microsim.model.membership.coverage import by_block, by_group, whole_agents
from microsim.model.resolved import ResolvedScenario
from microsim.scenario.layers import named_file
from microsim.scenario.schema import Scenario
from microsim.schemes.employee import columns
from microsim.schemes.employee.scheme import EmployeeScheme
from microsim.schemes.employee.terms import Terms
from microsim.support.groups import GROUPS, ID_BASE, group_of
from microsim.support.i18n import note
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import MIDDLE, NEW, OLD, Floats, Integers

_SHORTEST_DRAWDOWN_MONTHS = 12
_ENTRANT = "entrant-"


class OwnMembers(Membership):
    equal_weights = False

    def __init__(self, scenario: Scenario) -> None:
        self.opening_year = scenario.run.base_year
        loaded = read_members(named_file(scenario.membership.members_file), scenario.read, self.opening_year)
        records = loaded.frame.assign(group=group_of(loaded.frame.sex, loaded.frame.occupation))
        records["block"] = (records.birth_month // 12 - FIRST_BIRTH_YEAR) * GROUPS + records.group
        # Sorted by id within a block, so that the order of the file's rows changes no draw.
        records = records.sort_values(["block", "id"], ignore_index=True)
        copies = max(1, round((scenario.run.agents or 0) / len(records)))
        records = records.loc[records.index.repeat(copies)].assign(weight=lambda frame: frame.weight / copies)
        if copies > 1:
            number = records.groupby(level=0).cumcount()
            records["id"] = records.id.where(number == 0, records.id + "~" + number.astype(str))
        self.records = records.reset_index(drop=True)
        self.sizes = np.bincount(self.records.block, minlength=NOBODY.size).reshape(BLOCK_SHAPE)
        self.weight = float(self.records.weight.mean())
        self.notes = (*loaded.notes, *self._what_is_assumed(scenario, len(loaded.frame), copies))

    def prepare(self, resolved: ResolvedScenario) -> None:
        """Plan entrants so that each group keeps the share of the working population that it has in the file."""
        scenario, persons = resolved.scenario, resolved.demography.persons
        actives = self.records[~self.records.retired]
        self._joining: dict[int, Integers] = {}
        if not scenario.membership.entrants or actives.empty:
            return
        joined = joined_by_age(scenario.membership)
        at_work = persons[self.opening_year - FIRST_YEAR] * usual_working_life(scenario.membership)
        coverage = np.bincount(actives.group, actives.weight, GROUPS) / by_group(at_work).sum(axis=0)
        for year in range(self.opening_year + 1, scenario.run.until + 1):
            joining = by_group(persons[year - FIRST_YEAR] * np.diff(joined, prepend=0)) * coverage
            self._joining[year] = whole_agents(by_block(joining / self.weight, year), scenario.run.seed, year)

    def life_tables(self, resolved: ResolvedScenario) -> LifeTables:
        """Entrants get the level of pay that the file's active members have."""
        tables, actives = resolved.lives, self.records[~self.records.retired]
        if not self._joining:
            return tables
        usual_pay = np.average(np.exp(tables.log_group_pay[actives.group]), weights=actives.weight)
        own_pay = np.average(self._pay(actives, resolved.employee), weights=actives.weight)
        return tables._replace(log_group_pay=tables.log_group_pay + np.log(own_pay / usual_pay))

    def capacity(self) -> Integers:
        return sum(self._joining.values(), self.sizes)

    def joining(self, year: int, employee: EmployeeScheme) -> tuple[Integers, Integers]:
        return self._joining.get(year, NOBODY), NOBODY

    def load_records(self, employee: EmployeeScheme) -> None:
        population = employee.population
        retirees = np.bincount(self.records.block[self.records.retired], minlength=NOBODY.size).reshape(BLOCK_SHAPE)
        population.add_rows(self.sizes - retirees, retirees)
        rows = population.rows()
        for name, values in self._columns(population.tables, employee.terms).items():
            if name in population.columns:
                population.columns[name][rows] = values
        population.queue(draw_vitality)
        employee.adopt_records(retirees)

    def person_id(self, shown_id: str) -> int | None:
        found = self._own_ids.index[self._own_ids == shown_id]
        if len(found):
            return int(found[0])
        return super().person_id(shown_id.removeprefix(_ENTRANT)) if shown_id.startswith(_ENTRANT) else None

    def shown_ids(self, person_ids: Integers) -> np.ndarray:
        own = self._own_ids.reindex(person_ids)
        return np.where(own.isna(), np.char.add(_ENTRANT, person_ids.astype(str)), own.to_numpy(object))

    @cached_property
    def _own_ids(self) -> pd.Series:
        """The file's ids, indexed by the model's."""
        records = self.records
        keys = block_key(records.birth_month // 12, records.group)
        return records.id.set_axis(records.groupby("block").cumcount() * ID_BASE + keys)

    def _pay(self, records: pd.DataFrame, terms: Terms) -> Floats:
        """Return pay over the average wage. The index stands in for the pay of those with no wage."""
        wage = terms.laws["last_wage"][0, self.opening_year + 1 - FIRST_YEAR]
        return np.where(records.monthly_wage > 0, records.monthly_wage / wage, np.maximum(records.average_index, 0.1))

    def _columns(self, tables: LifeTables, terms: Terms) -> dict:
        records, january = self.records, 12 * (self.opening_year + 1)
        retired = records.retired.to_numpy()
        service, deemed = ((12 * records[name]).round().to_numpy() for name in ("contribution_years", "deemed_years"))
        retirement = self._retirement_months(terms, january)
        accounts_from = terms.laws["accounts_from"][records.occupation, 0]
        cohort = np.where(retired & (retirement < accounts_from), OLD, np.where(deemed > 0, MIDDLE, NEW))
        pay = self._pay(records, terms)
        next_year = self.opening_year + 1
        next_age = next_year - records.birth_month.to_numpy() // 12
        log_age_pay = tables.log_age_pay[next_age] + tables.log_year_pay[next_year - FIRST_YEAR]
        latest_entry = np.where(retired, retirement, january) - (service - deemed)
        permanent_pay = np.log(pay) - np.where(retired, 0, log_age_pay)
        basic, account, transitional = self._pension_parts(terms, retirement, january)
        has_annuity = records.annuity_balance.to_numpy() > 0
        return {
            "status": np.where(retired, columns.RETIRED, columns.ACTIVE),
            "cohort": np.where(records.cohort >= 0, records.cohort, cohort),
            "paying": records.paying,
            "award": np.where(retired, columns.JOINED_RETIRED, columns.NO_AWARD),
            "birth_month": records.birth_month,
            "entry_month": np.where(deemed > 0, np.minimum(latest_entry, accounts_from), latest_entry),
            "retirement_month": retirement,
            "exit_month": NEVER,
            "death_month": NEVER,
            "working": ~retired,
            "paid_months": service - deemed,
            "deemed_months": deemed,
            "annuity_rank": np.where(has_annuity, 0, RANKS - 1),
            "draw_number": records.groupby("block").cumcount(),
            "pay_rank": _weighted_rank(permanent_pay, 2 * records.group + retired, records.weight),
            "permanent_pay": permanent_pay,
            "relative_pay": pay / np.exp(np.diff(tables.log_age_pay))[next_age - 1],
            "relative_pay_sum": service * records.average_index,
            "weight": records.weight,
            "index_sum": service * records.average_index,
            "account": records.account_balance,
            "pension": basic + account + transitional,
            "account_share": account / np.maximum(basic + account + transitional, 1e-9),
            "transitional_share": transitional / np.maximum(basic + account + transitional, 1e-9),
            "basic_award": basic,
            "account_award": account,
            "transitional_award": transitional,
            "annuity_balance": records.annuity_balance * ~retired,
        }

    def _retirement_months(self, terms: Terms, january: int) -> Integers:
        """Return each record's month. If it has none, a pensioner gets the statutory one, and a worker -1: draw it."""
        records = self.records
        given, kinds = records.retirement_month.to_numpy(), records.birth_month * GROUPS + records.group
        statutory = {
            kind: statutory_month(kind // GROUPS, terms.retirement_ages[kind % GROUPS], False)
            for kind in kinds.unique()
        }
        past = np.where(given >= 0, given, np.minimum(kinds.map(statutory), january - 1))
        return np.where(records.retired, past, np.where(given >= 0, np.maximum(given, january), -1))

    def _pension_parts(self, terms: Terms, retirement: Integers, january: int) -> tuple[Floats, Floats, Floats]:
        """Return the basic, account and transitional parts of each pension.

        Where the file has no parts, the account pays what would empty it over the divisor's remaining months, and the
        rest is basic.
        """
        records = self.records
        pension = (records.monthly_pension * records.retired).to_numpy()
        ages, table = pd.Series(retirement - records.birth_month), terms.divisors[self.opening_year - FIRST_YEAR]
        divisors = ages.map({age: divisor(table, age, False) for age in ages.unique()})
        months_left = np.maximum(divisors - (january - 1 - retirement), _SHORTEST_DRAWDOWN_MONTHS)
        transitional = np.minimum(records.transitional_pension.fillna(0), pension).to_numpy()
        account = records.account_pension.fillna(records.account_balance / months_left).to_numpy()
        account = np.minimum(account, pension - transitional)
        return pension - account - transitional, account, transitional

    def _what_is_assumed(self, scenario: Scenario, count: int, copies: int) -> list[str]:
        group = "with entrants" if scenario.membership.entrants else "as a closed group"
        reserve = scenario.economy.opening_reserve
        opening = "a zero opening reserve" if not reserve else f"an opening reserve of {reserve:,.0f} yuan"
        notes = [f"{count:,} records are projected from the end of {self.opening_year} {group}, with {opening}."]
        if copies > 1:
            notes.append(note("copies", copies=f"{copies:,}"))
        elif count < 10_000:
            notes.append(note("few_records"))
        if (~self.records.retired & (self.records.retirement_month >= 0)).any():
            notes.append(note("given_retirements"))
        if not scenario.annuity.enabled and self.records.annuity_balance.any():
            notes.append(note("idle_annuity_balances"))
        elif (self.records.retired & (self.records.annuity_balance > 0)).any():
            notes.append(note("pensioners_annuities"))
        return notes


def _weighted_rank(values: Floats, peers: pd.Series, weights: pd.Series) -> Floats:
    """Return each value's rank from 0 to 1 among its peers. Ties share the middle of their range."""
    keys = pd.MultiIndex.from_arrays([peers, values])
    ties = weights.set_axis(keys).groupby(level=[0, 1]).sum()
    middle = (ties.groupby(level=0).cumsum() - ties / 2) / ties.groupby(level=0).transform("sum")
    return middle.reindex(keys).to_numpy()
