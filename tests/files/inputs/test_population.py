import numpy as np
import pandas as pd
import pytest

from microsim.files.inputs.population import read_population
from microsim.files.inputs.population_array import population_array
from microsim.files.reader.options import ReadOptions
from microsim.support.errors import InputError
from microsim.support.groups import FEMALE, MALE
from microsim.support.vocabulary import MAX_AGE

GROUPS = [f"{age}-{age + 4}" for age in range(0, 100, 5)] + ["100+"]
UN_CSV = "LocID,Location,Variant,Time,MidPeriod,AgeGrp,AgeGrpStart,PopMale,PopFemale,PopTotal\n" + "".join(
    f"1,{place},{variant},{year},{year}.5,{group},{at * 5},{men},2.500,9\n"
    for place, variant, men in (("China", "Medium", 5.125), ('"China, Macao SAR"', "Medium", 1), ("China", "High", 7))
    for year in (2020, 2030)
    for at, group in enumerate(GROUPS)
)


def assert_un_figures(frame):
    persons = frame.set_index(["year", "sex", "age"]).persons
    assert (persons[2020, MALE, 3], persons[2030, FEMALE, 99]) == (1025, 500)
    assert persons[2030, MALE].loc[100:].sum() == pytest.approx(5125)
    assert persons[2030, MALE].loc[100:].is_monotonic_decreasing
    assert persons[2020].sum() == pytest.approx(21 * 7625)


def test_the_un_csv(save):
    path = save(UN_CSV)
    with pytest.raises(InputError, match=r"read\.location=China"):
        read_population(path, ReadOptions())
    with pytest.raises(InputError, match=r"read\.variant=Medium"):
        read_population(path, ReadOptions(location="China"))
    with pytest.raises(InputError, match="Did you mean 'China'"):
        read_population(path, ReadOptions(location="Chine"))
    loaded = read_population(path, ReadOptions(location="China", variant="medium"))
    assert_un_figures(loaded.frame)
    assert set(loaded.frame.year_fraction) == {0.5}
    assert "split evenly" in " ".join(loaded.notes)


def un_workbook(sex, thousands):
    def sheet(variant, years):
        return [
            ["United Nations"],
            ["World Population Prospects 2024"],
            [f"File POP/02: {sex} population by five-year age group, region, subregion and country (thousands)"],
            [None] * 5 + [f"{sex} population by five-year age group (thousands)"],
            ["Index", "Variant", "Region, subregion, country or area *", "Notes", "Year", *GROUPS],
            [1, variant, "SDG regions", "a", None, *["..."] * 21],
            *([2, variant, "China", 5, year, *[thousands] * 21] for year in years),
        ]

    sheets = {"Estimates": sheet("Estimates", [2020]), "Medium variant": sheet("Medium", [2020, 2030])}
    return sheets | {"High variant": sheet("High", [2040]), "NOTES": [["Notes"]]}


def test_the_un_workbooks(save):
    paths = [save(un_workbook("Male", 5.125), "m.xlsx"), save(un_workbook("Female", 2.5), "f.xlsx")]
    options = ReadOptions(location="China", variant="Medium")
    assert_un_figures(read_population(paths, options).frame)
    with pytest.raises(InputError, match="no females"):
        read_population(paths[0], options)
    with pytest.raises(InputError, match="not given apart"):
        read_population(save(un_workbook("Both sexes", 1), "b.xlsx"), options)


@pytest.mark.parametrize(
    "text",
    [
        "单位：万人\n年份,年龄,人口数,,\n,,合计,男,女\n2020,总计,9,9,9\n"
        + "".join(f"{year},{group}岁,9,0.5125,0.25\n" for year in (2020, 2030) for group in GROUPS),
        "sex,age,2020,2030\n" + "".join(f"M,{group},5125,5125\nF,{group},2500,2500\n" for group in GROUPS),
    ],
    ids=["census", "years across"],
)
def test_other_layouts(save, text):
    frame = read_population(save(text), ReadOptions()).frame
    assert_un_figures(frame)
    assert set(frame.year_fraction) == {1.0}


def cohorts(years, size):
    rows = [(year, sex, age, size(year, age)) for year in years for sex in "MF" for age in range(MAX_AGE + 1)]
    return pd.DataFrame(rows, columns=["year", "sex", "age", "persons"])


def test_a_large_cohort_ages_between_counts(save):
    table = cohorts([2020, 2030], lambda year, age: (2400 if year - age == 1963 else 1400) * 0.99 ** (year - 2020))
    frame = read_population(save(table.to_csv(index=False)), ReadOptions()).frame
    persons = population_array(frame, [2020, 2024])
    np.testing.assert_allclose(persons[1, MALE, 60:63], np.array([1400, 2400, 1400]) * 0.99**4)
    assert persons[0, FEMALE, 57] == 2400
    with pytest.raises(InputError, match="2020 to 2030"):
        population_array(frame, [2031])


@pytest.mark.parametrize(("day", "expected"), [("december_31", 2020), ("july_1", 2020.5), ("january_1", 2021)])
def test_counts_move_to_the_end_of_the_year(save, day, expected):
    path = save(cohorts([2020, 2021], lambda year, age: year).to_csv(index=False))
    frame = read_population(path, ReadOptions(population_date=day)).frame
    assert population_array(frame, [2020])[0, MALE, 40] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda table: table.drop(30), "age 30 of males in 2020 is missing"),
        (lambda table: table.query("age >= 15"), "all ages are needed"),
        (lambda table: table.drop(columns="year"), "no column 'year'"),
        (lambda table: pd.concat([table, table[:1]]), "also in row 2"),
    ],
)
def test_refusals(save, change, cause):
    with pytest.raises(InputError, match=cause):
        read_population(save(change(cohorts([2020], lambda year, age: 1)).to_csv(index=False)), ReadOptions())
