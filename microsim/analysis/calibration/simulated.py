"""The model's counterpart of each series of the official record."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from microsim.measures.fund.flows import ratio, yearly_flows
from microsim.measures.fund.past_income import implied_subsidy
from microsim.model.pension_model import PensionModel
from microsim.model.plausibility import FEWEST_SOUND_AGENTS
from microsim.runs.stepping import finished_fund, fund_of
from microsim.scenario.loading import with_run_options
from microsim.scenario.schema import Scenario
from microsim.schemes.employee.columns import ACTIVE, RETIRED
from microsim.support.errors import InputError
from microsim.support.groups import GROUP_SEX, SEXES, birth_year_in_id, group_in_id
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import AGES


def check_national(scenario: Scenario) -> None:
    if not scenario.is_national:
        raise InputError(f"{scenario.name}: membership: only a national run can be held against the official record.")
    if scenario.province.name:
        raise InputError(f"{scenario.name}: province.name: the provinces' backtest comes with `microsim provinces`.")


def _past(scenario: Scenario, threads: int | None) -> PensionModel:
    check_national(scenario)
    return PensionModel(with_run_options(scenario, until=scenario.run.base_year), threads=threads, lifetimes=False)


def simulated_record(scenario: Scenario, threads: int | None = None, wanted: Iterable[str] = ()) -> pd.DataFrame:
    """Return every series of the record, and the `wanted` columns of `fund.csv`, by year up to the base year."""
    model = _past(scenario, threads)
    model.run_model()
    totals = model.totals
    both, enterprise, public = (yearly_flows(totals, fund) for fund in (None, "enterprise", "public"))
    years = FIRST_YEAR + np.arange(len(both["workers"]))
    series = {name: both[name] for name in ("workers", "retirees", "contributions", "expenditure")}
    series |= {f"enterprise_{name}": enterprise[name] for name in series}
    series |= {f"public_{name}": public[name] for name in ("contributions", "expenditure")}
    series |= {
        "average_pension": ratio(both["expenditure"], both["retirees"]),
        "enterprise_monthly_pension": ratio(enterprise["monthly_pensions"], enterprise["retirees"]),
        "public_monthly_pension": ratio(public["monthly_pensions"], public["retirees"]),
        "paying_share": ratio(enterprise["contributors"], enterprise["workers"]),
        "enterprise_accounts": enterprise["account_reserve"],
        "retirement_age": ratio(both["award_age_sum"], both["awards"]),
        "implied_subsidy": implied_subsidy(pd.Series(both["contributions"], years)),
    }
    table, others = pd.DataFrame(series, index=years).iloc[1:], sorted(set(wanted) - series.keys())
    if others:
        table = table.join(fund_of(model)[0].set_index("year")[others])
    model.release()
    return table


def coverage_table(scenario: Scenario, years: list[int], threads: int | None = None) -> pd.DataFrame:
    """Return members, at work or retired, as a share of the population, by sex and five-year age group."""
    model, rows = PensionModel(with_run_options(scenario, until=max(years)), threads=threads), []
    while model.running:
        model.step()
        if model.year in years:
            living = model.employee.rows_with_status(ACTIVE, RETIRED)
            ids, members = model.population.ids(living), np.zeros((len(SEXES), len(AGES)))
            sexes, ages = GROUP_SEX[group_in_id(ids)], model.year - birth_year_in_id(ids)
            np.add.at(members, (sexes, ages), model.population.weights(living))
            persons = model.resolved.demography.persons[model.year - FIRST_YEAR]
            rows += [
                (model.year, name, age, members[sex, age : age + 5].sum() / persons[sex, age : age + 5].sum())
                for sex, name in enumerate(SEXES)
                for age in range(15, 90, 5)
            ]
    model.release()
    return pd.DataFrame(rows, columns=["year", "sex", "age_from", "coverage"])


def fund_columns(scenario: Scenario) -> list[str]:
    return list(finished_fund(_past(with_run_options(scenario, agents=FEWEST_SOUND_AGENTS), 1))[0].set_index("year"))
