import numpy as np
import pandas as pd
import pytest

from microsim.analysis.alm.limits import Limit, highest_return
from microsim.analysis.alm.moments import Moments, moments_of_returns
from microsim.analysis.alm.moments_table import Asset, Liability, MomentsTable, read_moments
from microsim.support.errors import InputError

RETURNS = pd.DataFrame({"a": [0.0, 0.1, 0.2], "b": [0.03, 0.02, 0.01], "owed": [0.0, 0.05, 0.1]}, [2020, 2021, 2022])
MARKET = Moments(
    ("shares", "bonds", "deposits"),
    np.array([0.08, 0.04, 0.02]),
    np.eye(3) / 100,
    {"shares": "domestic_equity", "bonds": "government_bonds"},
)


def test_moments_of_returns_by_hand():
    moments = moments_of_returns(RETURNS, {"owed": 2})
    assert moments.assets == ("a", "b")
    assert moments.expected_returns == pytest.approx([0.1, 0.02])
    # Twice the liability's growth is exactly a's return.
    assert moments.joint_covariance() == pytest.approx(np.outer([0.1, -0.01, 0.1], [0.1, -0.01, 0.1]))


def test_quarterly_returns_are_scaled_to_a_year():
    moments = moments_of_returns(RETURNS[["a"]], periods_per_year=4)
    assert (moments.expected_returns.item(), moments.covariance.item()) == pytest.approx((0.4, 0.04))


@pytest.mark.parametrize(
    ("returns", "sizes", "message"),
    [
        (RETURNS.head(2), {}, "at least 3 rows"),
        (RETURNS.set_axis(["2020-11", "2020-12", "2021-01"]), {}, "--periods-per-year 12"),
        (RETURNS.replace(0.02, np.nan), {}, "'b' has no return for 2021"),
        (RETURNS, {"owe": 1}, "Did you mean 'owed'"),
        (RETURNS, {"owed": 136}, "write 1.36"),
        (RETURNS[["owed"]], {"owed": 1}, "no asset"),
    ],
)
def test_bad_returns(returns, sizes, message):
    with pytest.raises(InputError, match=message):
        moments_of_returns(returns, sizes)


@pytest.mark.parametrize(
    ("covariance", "message"),
    [
        ([[1, 0.5], [0.2, 1]], "a and b differs from its mirror image"),
        ([[1, 0], [0, -1]], "b and b is a variance, and is negative"),
        ([[1, np.nan], [np.nan, 1]], "not a number"),
        ([[1, 2], [2, 1]], "among a, b cannot all hold"),
        ([[1]], "2 by 2"),
    ],
)
def test_bad_covariance_matrices(covariance, message):
    with pytest.raises(InputError, match=message):
        Moments(("a", "b"), np.zeros(2), np.array(covariance, float))


def test_only_the_series_in_conflict_are_named():
    assets = (Asset("a", 0, 0.1), Asset("innocent", 0, 0.1, (0,)), Asset("c", 0, 0.1, (0.9, 0)))
    with pytest.raises(InputError, match="among a, c, the liabilities cannot"):
        MomentsTable(assets, (Liability("owed", 1, 0.1, (0.9, 0, -0.9)),)).moments()


def test_several_liabilities_need_a_possible_joint_deviation():
    assets, liabilities = (Asset("a", 0, 0.1),), (Liability("x", 1, 0.1, (0.5,)), Liability("y", 0.5, 0.2, (-0.2,)))
    risk = MomentsTable(assets, liabilities, 0.15).moments().liabilities
    assert risk.covariances == pytest.approx([0.1 * (0.1 * 0.5 - 0.1 * 0.2)])
    with pytest.raises(InputError, match="give liability_volatility"):
        MomentsTable(assets, liabilities).moments()
    with pytest.raises(InputError, match=r"between 0 and 0\.2"):
        MomentsTable(assets, liabilities, 0.21).moments()


ASSET = '[[asset]]\nname = "股票"\nexpected_return = 0.05\nvolatility = 0.2\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gb18030"])
def test_a_moments_file_in_any_usual_encoding(tmp_path, encoding):
    path = tmp_path / "m.toml"
    path.write_bytes(ASSET.replace("\n", "\r\n").encode(encoding))
    moments = read_moments(path)
    assert (moments.assets, moments.covariance.item()) == (("股票",), pytest.approx(0.04))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ASSET + "corelations = []", "m.toml, asset 1, corelations: unknown key. Did you mean 'correlations'"),
        (ASSET.replace("volatility = 0.2", ""), "asset 1, volatility: this key is missing"),
        (ASSET.replace("0.2", "20"), "m.toml: The volatility of '股票' is 20.*write 0.2"),
        (ASSET.replace("0.2", "true"), "asset 1, volatility: .*number"),
        (ASSET + ASSET.replace("股票", "b"), "'b' has 0 correlations, but needs 1"),
        (ASSET.replace("0.2", "20%"), "not valid TOML.*line 4"),
    ],
)
def test_bad_moments_files(tmp_path, text, message):
    (tmp_path / "m.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        read_moments(tmp_path / "m.toml")


def test_limits_by_name_and_by_class():
    limits = [Limit(("domestic_equity", "shares"), at_most=0.3), Limit(("deposits",), at_least=0.1)]
    assert highest_return(limits, MARKET) == pytest.approx(0.3 * 0.08 + 0.6 * 0.04 + 0.1 * 0.02)


def test_only_the_limits_in_conflict_are_named():
    limits = [Limit(("bonds",), at_least=0.6), Limit(("shares",), at_most=0.3), Limit(("deposits",), at_least=0.5)]
    with pytest.raises(InputError, match=r"has at least 60% in bonds; and at least 50% in deposits\.$"):
        highest_return(limits, MARKET)


@pytest.mark.parametrize(
    ("limit", "moments", "message"),
    [
        (Limit(("corporate_bonds",), at_least=0.1), MARKET, "there is no such asset"),
        (Limit(("share",), at_most=0.1), MARKET, "Did you mean 'shares'"),
        (Limit(("deposits",), at_least=0.1), moments_of_returns(RETURNS), "no class is given for a, b, owed"),
    ],
)
def test_limits_that_miss_their_assets(limit, moments, message):
    with pytest.raises(InputError, match=message):
        highest_return([limit], moments)
