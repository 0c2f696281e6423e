import pytest

import microsim

DIMENSIONS = ("sex", "occupation", "cohort", "quintile", "birth_decade", "age_group")


@pytest.fixture(scope="session")
def exported_run():
    return microsim.run(agents=8000, threads=1, export=["persons", "histories", "members"])


@pytest.fixture(scope="session")
def pick():
    """Return a function that picks a measure's column, by year and the dimensions named, with no other split."""

    def picked(table, measure, *split, column="value"):
        wanted = table.measure == measure
        for name in DIMENSIONS:
            wanted &= (table[name] != "all") == (name in split)
        assert wanted.any(), measure
        return table[wanted].set_index(["year", *split])[column].sort_index()

    return picked
