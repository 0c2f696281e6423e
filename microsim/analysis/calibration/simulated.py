"""The model's counterpart of each series of the official record."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from microsim.engine.columns import ACTIVE, RETIRED
from microsim.measures.fund.flows import ratio, yearly_flows
from microsim.measures.fund.ledgers import fund_and_summary
from microsim.measures.fund.past_income import implied_subsidy
from microsim.model.membership.coverage import AGES
from microsim.model.pension_model import PensionModel
from microsim.model.plausibility import FEWEST_SOUND_AGENTS
from microsim.scenario.loading import with_run_options
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError
from microsim.support.groups import GROUP_SEX, SEXES
from microsim.support.timeline import FIRST_YEAR


def check_national(scenario: Scenario) -> None:
    if not scenario.is_national:
        raise InputError(f"{scenario.name}: membership: only a national run can be held against the official record.")
    if scenario.province.name:
        raise InputError(f"{scenario.name}: province.name: the provinces' backtest comes with `microsim provinces`.")


def _past(scenario: Scenario, threads: int | None) -> PensionModel:
    check_national(scenario)
    model = PensionModel(with_run_options(scenario, until=scenario.run.base_year), threads=threads, lifetimes=False)
    model.run_model()
    model.release()
    return model


def _fund(model: PensionModel) -> pd.DataFrame:
    return fund_and_summary(model.totals, model.reference_totals, model.resolved, FIRST_YEAR)[0].set_index("year")


def simulated_record(scenario: Scenario, threads: int | None = None, wanted: Iterable[str] = ()) -> pd.DataFrame:
    """Every series of the record, and any columns of fund.csv that are `wanted`, by year up to the base year."""
    model = _past(scenario, threads)
    both, enterprise, public = (yearly_flows(model.totals, fund) for fund in (None, "enterprise", "public"))
    years = FIRST_YEAR + np.arange(len(model.totals))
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
    return table.join(_fund(model)[others]) if others else table


def coverage_table(scenario: Scenario, years: list[int], threads: int | None = None) -> pd.DataFrame:
    """Members, at work or retired, over the population, by sex and five-year age group."""
    model, rows = PensionModel(with_run_options(scenario, until=max(years)), threads=threads), []
    while model.running:
        model.step()
        if model.year in years:
            living = model.roster.rows_with_status(ACTIVE, RETIRED)
            birth_years, groups = np.divmod(model.roster.places(living)[0], 10)
            members = np.zeros((len(SEXES), len(AGES)))
            np.add.at(members, (GROUP_SEX[groups], model.year - birth_years), model.roster.people.weight[living])
            persons = model.resolved.demography.persons[model.year - FIRST_YEAR]
            rows += [
                (model.year, name, age, members[sex, age : age + 5].sum() / persons[sex, age : age + 5].sum())
                for sex, name in enumerate(SEXES)
                for age in range(15, 90, 5)
            ]
    model.release()
    return pd.DataFrame(rows, columns=["year", "sex", "age_from", "coverage"])


def fund_columns(scenario: Scenario) -> list[str]:
    return list(_fund(_past(with_run_options(scenario, agents=FEWEST_SOUND_AGENTS), 1)))
