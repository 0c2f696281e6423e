"""Find how a reform changes the individual accounts' yearly balance by sex, and when a gain turns to a loss."""

import pandas as pd

from microsim.measures.fund.indicators import turning_year
from microsim.support.groups import SEXES

# Each balance is the contributions credited to the accounts, less the column named here.
_SPENDING = {"balance": "account_pensions", "ledger_balance": "account_expenditure"}


def account_changes(reference: pd.DataFrame, fund: pd.DataFrame) -> pd.DataFrame:
    """Compare two fund tables. Return a row for each sex and year."""

    def balances(table: pd.DataFrame, sex: str) -> dict[str, pd.Series]:
        return {
            name: table[f"{sex}_account_contributions"] - table[f"{sex}_{paid}"] for name, paid in _SPENDING.items()
        }

    parts = []
    for sex in SEXES:
        before, columns = balances(reference, sex), {"sex": sex, "year": fund["year"]}
        for name, after in balances(fund, sex).items():
            columns |= {f"reference_{name}": before[name], name: after, f"{name}_change": after - before[name]}
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def turning_years(changes: pd.DataFrame) -> dict[str, int | None]:
    """Return the turning years in a table from `account_changes`, by names such as `male_balance_turning_year`."""
    return {
        f"{sex}_{name}_turning_year": turning_year(rows["year"].to_numpy(), rows[f"{name}_change"].to_numpy())
        for name in _SPENDING
        for sex, rows in changes.groupby("sex", sort=False)
    }
