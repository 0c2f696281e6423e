"""Build the tables of members, wages and mortality that the papers' scenarios read."""

import numpy as np
import pandas as pd

from microsim.analysis.papers import chen2020_model, xu2017_model, zhao2017_model
from microsim.demography.life_tables import insurance_life_table
from microsim.support.groups import SEXES
from microsim.support.vocabulary import Floats, Integers


def members_table(members: Floats, years: Integers) -> pd.DataFrame:
    """Lay out members for `membership.expected_file`, which counts age at the year's end, so x becomes x + 1."""
    persons = np.insert(members, 0, 0, axis=2).round().astype(np.int32)
    year, age = np.meshgrid(years, np.arange(persons.shape[2]), indexing="ij")
    by_sex = {name: persons[:, sex].ravel() for sex, name in enumerate(SEXES)}
    return pd.DataFrame({"year": year.ravel(), "age": age.ravel(), **by_sex})


def shipped_tables() -> dict[str, pd.DataFrame]:
    """Return the generated tables of data/papers/, by file name."""
    zhao, xu, chen = zhao2017_model, xu2017_model, chen2020_model
    return {
        "zhao2017_members.parquet": members_table(zhao.members(), zhao.YEARS),
        "zhao2017_delay_members.parquet": members_table(zhao.members(zhao.INPUTS["delay_years"]), zhao.YEARS),
        "zhao2017_transition_members.parquet": members_table(zhao.transition_members(), zhao.TRANSITION_YEARS),
        # Deaths are slightly too few, so alignment only removes members. Any that it added would have no pension.
        "zhao2017_life_table.csv": zhaos_life_table(set_back_years=2),
        "zhao2017_wages.csv": _wages_table(zhao.wage(zhao.TRANSITION_YEARS + 1), zhao.TRANSITION_YEARS),
        "xu2017_members.parquet": members_table(xu.members("normal"), xu.YEARS),
        "chen2020_members.parquet": members_table(chen.members(), chen.YEARS),
        "chen2020_wages.csv": _wages_table(chen.entry_wage(), chen.YEARS),
    }


def _wages_table(wages: Floats, years: Integers) -> pd.DataFrame:
    return pd.DataFrame({"year": years, "wage": wages.round(2)})


def zhaos_life_table(set_back_years: float) -> pd.DataFrame:
    """Return the life table set back in age, since the engine applies each rate 1.5 years before Zhao et al. do."""
    qx = insurance_life_table(zhao2017_model.INPUTS["life_table"])
    ages = np.arange(qx.shape[1])
    by_sex = {f"qx_{name}": np.interp(ages - set_back_years, ages, qx[sex]) for sex, name in enumerate(SEXES)}
    return pd.DataFrame({"age": ages, **by_sex})
