"""The law of one year for one occupation, as plain numbers. Money is in yuan a month, and dates are month numbers."""

from typing import Any

from microsim.support.jit import record_type

Law = Any  # one record of LAW
Laws = Any  # one occupation's records of LAW, along `timeline.YEARS`
LAW = record_type(
    # The economy, where the law refers to it
    last_wage=float,  # the average wage of the year before
    price_level=float,
    # Contributions
    accounts_from=int,  # the first month that counts as paid service
    contribution_wage=float,  # the wage that sets the limits of the base, and against which the index is measured
    base_floor=float,
    base_cap=float,
    contribution_rate=float,  # the employer's and the member's together
    own_rate=float,  # the member's part of it
    buy_in_rate=float,
    account_rate=float,
    notional_rate=float,
    retired_notional_rate=float,
    # Eligibility
    minimum_months=int,
    extension_months=int,
    lump_sum_members_before=int,
    care_credit_months=float,
    # The award
    pension_base=float,
    accrual_rate=float,
    basic_flat_rate=float,
    uniform_award=float,
    divisor_by_month=int,
    transitional_rate=float,
    transition_flat_share=float,
    transition_index_floor=float,
    transition_shift_months=float,  # by which a province's accounts began later than the nation's
    own_index_months=float,
    full_base_index=float,
    award_top_up=float,
    transition_ends=int,  # public-sector awards before this month are compared with the old formula
    gain_share=float,
    minimum_pension=float,
    maximum_pension=float,
    # Indexation
    indexation=float,  # the average increase of pensions in payment
    indexation_floor=float,
    fixed_sums_share=float,  # the share of that increase that is paid as sums of money, not in proportion
    service_part=float,  # the part of those sums that goes by years of service
    age_part=float,  # the part that goes to the old; the rest is the same for everyone
    common_indexation=int,  # whether one schedule of sums serves every fund
    balancing_strength=float,
    balancing_cover=float,
    # Death
    inherited_share=float,
    death_grant_unit=float,
    # A user's rules, each as its address or 0
    award_rule=int,
    rise_rule=int,
    contribution_rule=int,
    rule_parameter=float,
)
