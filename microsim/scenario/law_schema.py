"""Declare the `[law]` table of a scenario. Its values and their legal sources are in `data/law.toml`."""

from typing import Literal, Self

from pydantic import model_validator

from microsim.scenario.dated import Dated, by_year
from microsim.scenario.fields import Month, Table, described, within
from microsim.support.vocabulary import DIVISOR_AGES

TILT_AGES = (65, 70, 75, 80)


class ByCategory(Table):
    """This table has one number for each category of retirement age. A bare number sets all three."""

    male: float
    female_cadre: float
    female_worker: float


class Delay(Table):
    enabled: bool = described("Whether this delay applies.")
    starts: Month = described("Those due to retire from this month on are delayed.")
    step_months: ByCategory = within(0, 120, "Birth months for each month of delay; 0 is all at once.")
    final_age: ByCategory = within(45, 75, "The age at which the delay stops. An age already reached changes nothing.")


class Retirement(Table):
    old_age: ByCategory = within(45, 70, "Retirement age before any delay.")
    reform: Delay = described("The delay that began in 2025, with flexible retirement.")
    further: Delay = described("A second delay on top of it, for reforms.")
    flexible_months: int = within(0, 60, "How far before or after the statutory age one may retire.")
    cadre_table_occupations: list[Literal["worker", "cadre", "public", "flexible"]] = described(
        "Occupations whose women retire under the female_cadre table; the rest use female_worker."
    )


class Law(Table):
    employer_rate: Dated = within(0, 1, "Employer's contribution, as a share of the base.")
    employee_rate: Dated = within(0, 0.5, "Employee's contribution.")
    flexible_rate: Dated = within(0, 1, "Whole contribution of flexible workers, and the price of bought months.")
    employer_waiver: Dated = within(0, 1, "Share of enterprise employers' contributions that is waived.")
    account_rate: Dated = within(0, 0.5, "Share of the base credited to the individual account.")
    base_floor: Dated = within(0, 2, "Lowest contribution base, in contribution wages.")
    base_cap: Dated = within(0.5, 100, "Highest contribution base, in contribution wages.")
    contribution_wage_ratio: Dated = within(
        0.3, 3, "The contribution wage, which sets the base limits and the index, over last year's average wage."
    )
    notional_rate: Dated = within(0, 0.3, "Interest on accounts; the rule is notional_wage_share.", rule=True)
    notional_wage_share: Dated = within(
        0, 1.5, "Under the rule, the notional rate over the year's wage growth.", sensitivity_step=0.25
    )
    retired_interest_share: Dated = within(0, 1, "Share of the notional rate that a pensioner's account earns.")

    retirement: Retirement = described("Retirement ages.")
    minimum_months: Dated = within(0, 480, "Paid and deemed months needed for a pension.")
    extension_months: int = within(0, 120, "Extra months of paying after which early members may buy the rest.")
    lump_sum_members_before: Month = described("Only those who joined before this month may buy the rest.")
    care_credit_months: Dated = within(0, 120, "Months of service credited to a mother for each child, at retirement.")

    pension_base_ratio: Dated = within(0.3, 3, "The pension base over last year's average wage.")
    accrual_rate: Dated = within(0, 0.05, "Basic pension for each year of service.")
    basic_flat_rate: Dated = within(0, 1, "Basic pension that does not depend on service, in pension bases.")
    transitional_rate: Dated = within(0, 0.02, "Transitional pension for each deemed year.")
    deemed_index: float = within(0, 3, "Contribution index of deemed years outside the public sector.")
    divisors: list[float] = within(1, 600, "Months that divide the account balance, at ages 40 to 70.")
    divisor: Dated = within(1, 600, "One divisor for all ages; the rule is the table.", rule=True)
    divisor_by_month_from: int = within(1997, 2200, "From this year the table is interpolated by month of age.")
    divisor_life_share: Dated = within(0, 1, "Weight of a unisex life annuity, on that year's mortality, in the table.")
    divisor_interest: float = within(0, 0.1, "Interest rate of that life annuity.")
    uniform_pension: float = within(0, 1e7, "If above 0, every basic award, in yuan a year as of the base year.")
    uniform_pension_growth: Dated = within(-0.1, 0.3, "Yearly growth of that uniform award.")
    minimum_pension: Dated = within(0, 2, "Lowest pension in payment, over last year's average wage; 0 for none.")
    maximum_pension: Dated = within(0, 100, "Highest pension in payment, likewise; 0 for none.")

    indexation: Dated = within(
        -0.1, 0.3, "Average rise of pensions in payment; the rule follows.", rule=True, sets_averages=True
    )
    indexation_wage_share: Dated = within(
        0,
        1.5,
        "Under the rule, the weight of wage growth; prices take the rest.",
        sets_averages=True,
        sensitivity_step=0.25,
    )
    indexation_extra: Dated = within(-0.1, 0.1, "Added to the rule's rise.", sets_averages=True)
    indexation_floor: Dated = within(-0.1, 0.1, "Lowest rise under the rule.", sets_averages=True)
    indexation_flat_share: Dated = within(
        0, 1, "Share of each rise paid as the same sum to all pensioners.", sets_averages=True, sensitivity_step=0.3
    )
    indexation_years_ratio: Dated = within(
        0,
        100,
        "Cost of the sum for each year of service, over the flat sum's.",
        sets_averages=True,
        sensitivity_step=0.5,
        added_in="0.2.0",
        off=0,
    )
    indexation_age_ratio: Dated = within(
        0,
        100,
        "The same for the sum for the old. Both shrink to fit in the rise; any rest goes by the pension.",
        sets_averages=True,
        sensitivity_step=0.125,
        added_in="0.2.0",
        off=0,
    )
    indexation_age_steps: list[float] = within(
        0, 1000, "Relative size of the sum for the old, from 65, 70, 75 and 80.", sets_averages=True
    )
    common_indexation_from: int = within(
        1997,
        2200,
        "From this year one schedule of sums serves both funds.",
        sets_averages=True,
        added_in="0.2.0",
        off=2200,
    )
    balancing_strength: Dated = within(
        0, 0.5, "Yearly cut in indexation and new awards for each point by which cover falls short.", sets_averages=True
    )
    balancing_cover: Dated = within(
        0, 1.5, "Contributions over pensions below which automatic balancing acts.", sets_averages=True
    )

    inherited_share: Dated = within(0, 1, "Share of the account balance that passes to heirs.")
    death_grant_unit: Dated = within(0, 1, "The unit of death grants, over last year's average monthly wage.")
    residents_pension: Dated = within(0, 1, "The residents' basic pension, which leavers get, over the average wage.")

    public_merger: Month = described("When the public sector's accounts begin.")
    public_transition_ends: Month = described("From this month public awards follow the common formula alone.")
    public_gain_share: Dated = within(0, 1, "Share of the new formula's gain over the old that is paid until then.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(self.divisors) != len(DIVISOR_AGES):
            raise ValueError(f"divisors needs {len(DIVISOR_AGES)} values, for ages 40 to 70, not {len(self.divisors)}")
        if (by_year(self.base_floor) > by_year(self.base_cap)).any():
            raise ValueError("base_floor is above base_cap")
        if len(self.indexation_age_steps) != len(TILT_AGES):
            raise ValueError(f"indexation_age_steps needs {len(TILT_AGES)} values, for ages 65, 70, 75 and 80")
        if ((cap := by_year(self.maximum_pension)) < by_year(self.minimum_pension))[cap > 0].any():
            raise ValueError("minimum_pension is above maximum_pension")
        return self
