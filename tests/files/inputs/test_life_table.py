import numpy as np
import pandas as pd
import pytest

from microsim.files.inputs.life_table import read_life_table
from microsim.files.inputs.life_table_array import life_table_array
from microsim.files.reader.options import ReadOptions
from microsim.support.errors import InputError
from microsim.support.groups import FEMALE, MALE
from microsim.support.vocabulary import MAX_AGE

# Gompertz's law gives every measure in closed form, and beyond the table's end too.
HAZARD = np.outer([5e-5, 3e-5], 1.1 ** np.arange(MAX_AGE + 1))
Q = 1 - np.exp(-HAZARD)
L = 1e5 * np.exp(HAZARD - HAZARD.cumsum(axis=1))
AGES = np.arange(101)


def wide(values, male="male", female="female", ages=AGES):
    return pd.DataFrame({"age": ages, male: values[MALE, ages], female: values[FEMALE, ages]}).to_csv(index=False)


def long(**columns):
    keys = {"age": np.tile(AGES, 2), "sex": np.repeat(["男", "女"], len(AGES))}
    return pd.DataFrame(keys | {name: values[:, AGES].ravel() for name, values in columns.items()})


@pytest.fixture
def load(save):
    return lambda text, **options: read_life_table(save(text), ReadOptions(**options)).frame


FORMS = {
    "long q": (long(qx=Q)[::-1].to_csv(index=False), None),
    "full table": (long(Lx=L * 0.9, lx=L).to_csv(index=False), None),
    "m": (long(**{"m(x)": HAZARD}).to_csv(index=False, sep=";", decimal=","), None),
    "per mille": (wide(Q * 1000, "男性死亡概率（‰）", "女性死亡概率‰"), None),
    "l by sex": (wide(L, "lx_male", "Female l(x)"), None),
    "two header rows": ("年龄,男,女\n" + wide(Q, "qx", "qx ").removeprefix("age"), None),
    "bare q": (wide(Q), "q"),
    "bare l": (wide(L / 1e5), "l"),
    "bare m": (wide(HAZARD * 1000, "男性死亡率", "女性死亡率"), "m_per_mille"),
    "q above 1": (long(qx=Q * 1000).to_csv(index=False), "q_per_mille"),
    "l called q": (long(qx=L / 1e5).to_csv(index=False), "l"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_rates(load, form):
    text, measure = FORMS[form]
    if measure:
        with pytest.raises(InputError, match=r"--set read\.life_table_measure"):
            load(text)
    qx = life_table_array(load(text, life_table_measure=measure))
    np.testing.assert_allclose(qx[:, :-1], Q[:, :-1], rtol=1e-8)
    assert (qx[:, -1] == 1).all()


def test_an_abridged_table_keeps_survival_over_each_group(load):
    starts = np.array([0, 1, *range(5, 101, 5)])
    qx = life_table_array(load(wide(L, "male lx", "female lx", starts)))
    np.testing.assert_allclose(np.cumprod(1 - qx, axis=1)[:, starts[1:] - 1], L[:, starts[1:]] / 1e5)
    with pytest.raises(InputError, match="one year or for five"):
        load(wide(Q, "male qx", "female qx", starts))
    groups = "".join(f"{age}-{age + 4},{1 - 0.9**5}\n" for age in range(60, 100, 5))
    np.testing.assert_allclose(life_table_array(load(f"age,nqx\n{groups}100+,1"))[:, :-1], 0.1)


def test_a_table_titled_for_one_sex_is_not_used_for_both(load):
    with pytest.raises(InputError, match="only females"):
        load("Female life table\n" + wide(Q, "ex", "qx"))


def test_years_are_interpolated_and_held(load):
    tables = [long(qx=Q * scale).assign(Time=year, Location="China") for year, scale in ((2020, 1), (2030, 0.5))]
    both = tables[0].assign(sex="Total")[:101]
    frame = load(pd.concat([*tables, both, tables[0].assign(Location="Japan")]).to_csv(index=False), location="china")
    np.testing.assert_allclose(
        life_table_array(frame, [2000, 2024, 2050])[:, MALE, 60], Q[MALE, 60] * np.array([1, 0.8, 0.5])
    )
    with pytest.raises(InputError, match="2020 to 2030"):
        life_table_array(frame)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (long(qx=Q).drop(50), "age 50 of males is missing"),
        (long(qx=Q).iloc[[*range(202), 7]], "age 7 of males is also in row 9"),
        (long(qx=Q)[:101], "only males"),
        (long(qx=Q).query("age < 61"), "ends at age 60"),
        (long(lx=L[:, ::-1]), "more survivors"),
        (long(ex=Q), "no column qx"),
        (long(qx=Q).replace({"age": {5: "9-May"}}), "is not an age"),
    ],
)
def test_refusals(load, table, cause):
    with pytest.raises(InputError, match=cause):
        load(table.to_csv(index=False))
