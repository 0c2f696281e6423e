"""Find who gains and who loses, by comparing each life under a scenario with the same life under the reference."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd

from microsim.measures.distribution.cells import ALL, LABELS, PERSONAL
from microsim.measures.distribution.moments import LIFETIME_RUN_ROWS, half_sign, ratio_of_sums
from microsim.measures.fund.flows import ratio
from microsim.support.errors import InputError
from microsim.support.groups import ID_BASE
from microsim.support.vocabulary import Floats, Integers

GROUPS = (*PERSONAL, "birth_decade")
# These thresholds are shares of a life's benefits or contributions under the reference, whichever are larger.
UNCHANGED_WITHIN, LARGE_BEYOND = 0.001, 0.05
_VALUES = ("first_pension", "present_benefits", "present_residents_pension", "present_contributions", "working_years")
LIFE_COLUMNS = ("life_id", "weight", *GROUPS, "birth", "entry", "exit", "complete", *_VALUES)
NOT_COMPARED = ("lives_ended_before", "lives_left_out", "lives_only_in_reference", "lives_only_in_scenario")
OWN_GROUP = "by "  # begins the name of a column that holds a user's groups
_MOMENTS = ("agents", "top", "bottom", "runs", "top squared", "product", "bottom squared")
_SPLITS = [(), *combinations(GROUPS, 1), *combinations(GROUPS, 2), PERSONAL]


def net_benefits(lives: pd.DataFrame) -> pd.Series:
    return lives["present_benefits"] + lives["present_residents_pension"] - lives["present_contributions"]


def paired(reference: pd.DataFrame, scenario: pd.DataFrame) -> pd.DataFrame:
    """Return the reference's lives with the scenario's values as `other_` columns, then the scenario's unmatched lives.

    Both arguments are `persons` exports, and the second also has each life's `held_net_benefits`.
    """
    reference, scenario = reference.reset_index(drop=True), scenario.reset_index(drop=True)
    place = pd.Index(scenario["life_id"]).get_indexer(reference["life_id"])
    other = scenario.reindex(place).reset_index(drop=True)
    matched = ((other["birth"] == reference["birth"]) & (other["entry"] == reference["entry"])).to_numpy(bool)
    alone = scenario.drop(index=place[matched]).assign(matched=False, in_reference=False)
    values = other[[*_VALUES, "held_net_benefits"]].add_prefix("other_")
    lives = pd.concat([reference.join(values).assign(matched=matched, in_reference=True), alone], ignore_index=True)
    return lives.assign(**{name: pd.Index(LABELS[name]).get_indexer(lives[name].astype(str)) for name in GROUPS})


def winners_table(lives: pd.DataFrame, from_year: int) -> pd.DataFrame:
    """Return a row for each group of `paired` lives. Lives that ended before `from_year` are only counted."""
    runs = _runs(lives)
    places = (*lives[list(GROUPS)].to_numpy().T, runs)
    shape = (*(len(LABELS[name]) for name in GROUPS), int(runs.max(initial=0)) + 1)
    cells, cell = np.unique(np.ravel_multi_index(places, shape), return_inverse=True)
    terms = pd.DataFrame({name: np.bincount(cell, term) for name, term in _terms(lives, from_year).items()})
    codes = pd.DataFrame(dict(zip((*GROUPS, "run"), np.unravel_index(cells, shape), strict=True)))
    unsplit = codes.assign(**dict.fromkeys(GROUPS, ALL))
    by_group = pd.concat(
        _summed(terms, [codes[name] if name in split else unsplit[name] for name in GROUPS], codes["run"].to_numpy())
        for split in _SPLITS
    )
    labels = {name: np.array([*LABELS[name], "all"])[by_group.index.get_level_values(name)] for name in GROUPS}
    return pd.DataFrame(labels | _measures({name: column.to_numpy() for name, column in by_group.items()}))


def own_groups_table(lives: pd.DataFrame, from_year: int, order: Mapping[str, pd.Index]) -> pd.DataFrame:
    """Return `winners_table`'s measures for a user's own groups. `order` has the labels of each grouping."""
    keys = []
    for name, known in order.items():
        labels = lives[OWN_GROUP + name].astype(object)
        keys.append(pd.Series(pd.Categorical(labels, known.union(labels.dropna().unique(), sort=False)), name=name))
    sums = _summed(pd.DataFrame(_terms(lives, from_year)), keys, _runs(lives))
    if sums.empty:
        raise InputError(f"--by: no life is in the groups given for {' and '.join(order)}.")
    measures = _measures({name: column.to_numpy() for name, column in sums.items()})
    if clash := {"scenario", *measures} & order.keys():
        raise InputError(f"by: {clash.pop()} is the name of a column of the result. Give the function another.")
    return pd.DataFrame(measures, sums.index).reset_index()


def _runs(lives: pd.DataFrame) -> Integers:
    """Number the runs of neighbouring lives in each block. Standard errors need them: see `distribution.moments`."""
    block = lives["life_id"] % ID_BASE
    place = lives["life_id"].groupby(block).rank(method="first").to_numpy(np.int64) - 1
    return np.unique(place // LIFETIME_RUN_ROWS * ID_BASE + block.to_numpy(), return_inverse=True)[1]


def _summed(terms: pd.DataFrame, keys: list[pd.Series], runs: Integers) -> pd.DataFrame:
    """Sum the terms by `keys`, and add the sums of squares over runs that standard errors need."""
    by_run = terms.groupby([*keys, runs], observed=True).sum()
    squares: dict[str, pd.Series] = {}
    for name in (column.removesuffix(" agents") for column in terms if column.endswith(" agents")):
        top, bottom = by_run[f"{name} top apart"], by_run[f"{name} bottom apart"]
        products = by_run[f"{name} agents"] > 0, top * top, top * bottom, bottom * bottom
        squares |= {f"{name} {moment}": values for moment, values in zip(_MOMENTS[3:], products, strict=True)}
    return pd.concat([by_run, pd.DataFrame(squares)], axis=1).groupby(level=list(range(len(keys))), observed=True).sum()


def _terms(lives: pd.DataFrame, from_year: int) -> dict[str, Floats]:
    """Return what each life adds to its group's sums."""
    weight, matched, in_reference = (lives[name].to_numpy() for name in ("weight", "matched", "in_reference"))
    pension, from_fund, residents, contributions, working_years = (
        (lives[f"other_{name}"] - lives[name]).to_numpy() for name in _VALUES
    )
    total = from_fund + residents - contributions
    direct = (lives["other_held_net_benefits"] - net_benefits(lives)).to_numpy()
    ended = matched & (lives["exit"].astype("string").fillna("9999") < str(from_year)).to_numpy(bool)
    compared = matched & ~ended & lives["complete"].to_numpy()
    stake = lives[["present_benefits", "present_contributions"]].max(axis=1).to_numpy()
    # A life that the reform affects directly counts its whole change. Others report indirect effects as `echo_change`.
    net = np.where((abs(direct) > UNCHANGED_WITHIN * stake) | (working_years != 0), total, direct)
    awarded, other_awarded = (lives[name].notna().to_numpy() for name in ("first_pension", "other_first_pension"))
    both_awarded = compared & awarded & other_awarded
    sign = half_sign(lives["life_id"].to_numpy() // ID_BASE)

    def weighted(values: Floats, among: np.ndarray = compared) -> Floats:
        return np.where(among, weight * values, 0)

    def moments(name: str, values: Floats, among: np.ndarray = compared) -> dict[str, Floats]:
        return {
            f"{name} agents": among,
            f"{name} top": weighted(values, among),
            f"{name} bottom": weight * among,
            f"{name} top apart": weighted(sign * values, among),
            f"{name} bottom apart": weighted(sign, among),
        }

    return {
        **moments("share_gain", net > UNCHANGED_WITHIN * stake),
        **moments("share_lose", net < -UNCHANGED_WITHIN * stake),
        **moments("net_change", net),
        **moments("first_pension_change", pension, both_awarded),
        **moments("echo_change", total - net),
        **moments("total_change", total),
        "direct_change": weighted(direct),
        **moments("working_years_change", working_years),
        "residents_pension_change": weighted(residents),
        "share_unchanged": weighted(abs(net) <= UNCHANGED_WITHIN * stake),
        "share_gain_much": weighted(net > LARGE_BEYOND * stake),
        "share_lose_much": weighted(net < -LARGE_BEYOND * stake),
        "benefits_change": weighted(net + contributions),
        "contributions_change": weighted(contributions),
        "reference_benefits": weighted(lives["present_benefits"].to_numpy()),
        "share_pension_won": weighted(other_awarded & ~awarded),
        "share_pension_lost": weighted(awarded & ~other_awarded),
        "reference_first_pension": weighted(lives["first_pension"].to_numpy(), both_awarded),
        "lives_ended_before": weight * ended,
        "lives_left_out": weight * (matched & ~ended & ~compared),
        "lives_only_in_reference": weight * (~matched & in_reference),
        "lives_only_in_scenario": weight * ~in_reference,
    }


def _measures(sums: dict[str, Floats]) -> dict[str, Floats]:
    def estimate(name: str) -> dict[str, Floats]:
        mean = ratio_of_sums(np.stack([sums[f"{name} {moment}"] for moment in _MOMENTS], axis=-1))
        return {name: mean.value, f"{name}_error": mean.standard_error}

    def means(*names: str) -> dict[str, Floats]:
        return {name: ratio(sums[name], sums["net_change bottom"]) for name in names}

    return {
        "lives": sums["net_change bottom"],
        "agents": sums["net_change agents"].astype(np.int64),
        **estimate("share_gain"),
        **estimate("share_lose"),
        **means("share_unchanged", "share_gain_much", "share_lose_much"),
        **estimate("net_change"),
        **means("benefits_change", "contributions_change", "reference_benefits"),
        "first_pension_agents": sums["first_pension_change agents"].astype(np.int64),
        **estimate("first_pension_change"),
        "reference_first_pension": ratio(sums["reference_first_pension"], sums["first_pension_change bottom"]),
        **means("share_pension_won", "share_pension_lost"),
        **{name: sums[name] for name in NOT_COMPARED},
        **estimate("echo_change"),
        **estimate("total_change"),
        **estimate("working_years_change"),
        **means("direct_change", "residents_pension_change"),
    }


def rows_split_by(winners: pd.DataFrame, *split: str) -> pd.DataFrame:
    """Return the rows that are split by these groups and by no other."""
    return winners[(winners[list(GROUPS)] != "all").eq([name in split for name in GROUPS]).all(axis=1)]
