"""Measure how much less women get than men, as a share of the men's mean, and split that gap by cause."""

from itertools import permutations

import numpy as np

from microsim.measures.distribution import awards
from microsim.measures.distribution.cells import ALL, DIMENSIONS, Cells
from microsim.measures.distribution.moments import BOTTOM, TOP, Estimate, ratio_of_sums
from microsim.measures.fund.flows import ratio
from microsim.support.groups import FEMALE, MALE, SEXES
from microsim.support.vocabulary import Floats

CAUSES = ("retirement_age", "years_paid", "pay", "divisor")


def sexes_side_by_side(cells: Cells) -> Cells:
    """Return cells whose sums are by [cell, sex, ...], so that adding cells up keeps the two sexes apart."""
    sums = np.zeros((len(cells.sums), len(SEXES), *cells.sums.shape[1:]))
    sums[np.arange(len(sums)), cells.code("sex")] = cells.sums
    return Cells(np.where(np.array(DIMENSIONS) == "sex", ALL, cells.codes), sums)


def gap_in_means(moments: Floats) -> Estimate:
    """Return the gap between the sexes' means, from moments by [cell, sex, moment]."""
    men, women = (ratio_of_sums(moments[:, sex]) for sex in (MALE, FEMALE))
    relative = ratio(women.value, men.value)
    error = ratio(np.hypot(women.standard_error, relative * men.standard_error), men.value)
    return Estimate(1 - relative, men.agents + women.agents, error)


def award_gap_measures(sums: Floats) -> dict[str, Estimate]:
    """Return the gap in first pensions, and each cause's effect averaged over every order (a Shapley split)."""
    gap = gap_in_means(sums[:, :, awards.AWARD])
    men, women = _factors(sums[:, MALE]), _factors(sums[:, FEMALE])
    for own, other in ((men, women), (women, men)):  # a sex with no accounts has no divisor, and needs none
        own["divisor"] = np.where(np.isnan(own["divisor"]), np.nan_to_num(other["divisor"], nan=1.0), own["divisor"])
    orders = list(permutations(CAUSES))
    parts = {cause: np.zeros(len(sums)) for cause in CAUSES}
    for order in orders:
        factors = dict(men)
        for cause in order:
            parts[cause] += _mean_award(factors)
            factors[cause] = women[cause]
            parts[cause] -= _mean_award(factors)
    mens_mean = _mean_award(men) * len(orders)
    return {"gender_gap": gap} | {
        f"gender_gap_from_{cause}": Estimate(ratio(part, mens_mean), gap.agents) for cause, part in parts.items()
    }


def _factors(sums: Floats) -> dict[str, Floats]:
    """Return the factors of the mean award. They are ratios of sums, so they multiply back to that mean exactly."""
    award, span, service, account_award, balance = (
        sums[:, statistic, TOP]
        for statistic in (awards.AWARD, awards.SPAN, awards.SERVICE, awards.ACCOUNT_AWARD, awards.BALANCE)
    )
    return {
        "retirement_age": ratio(span, sums[:, awards.AWARD, BOTTOM]),
        "years_paid": ratio(service, span),
        "pay": np.array([ratio(award - account_award, service), ratio(balance, service)]),
        "divisor": ratio(balance, account_award),
    }


def _mean_award(factors: dict[str, Floats]) -> Floats:
    accrual, balance = factors["pay"]
    return factors["retirement_age"] * factors["years_paid"] * (accrual + balance / factors["divisor"])
