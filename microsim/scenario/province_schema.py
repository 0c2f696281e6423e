"""Declare the `[province]` table. Other tables hold national values, from which a province's are derived."""

from typing import Annotated, Literal

from pydantic import AfterValidator

from microsim.files.shipped.provinces import fitted_values, province_named
from microsim.scenario.dated import Dated
from microsim.scenario.fields import File, Table, described, within

SubsidyBy = Literal["revenue", "deficit", "retirees"]


class Province(Table):
    name: Annotated[str, AfterValidator(lambda text: text and province_named(text))] = described(
        "The one province to run, in English or Chinese; empty for the nation.",
        decides_lives="Choose one with --province, or run `microsim provinces`.",
        not_an_assumption=True,
    )
    migration_scale: Dated = within(0, 3, "Migration between provinces over that of 2015-20.")
    census_file: File = described("A table of persons by province, sex and age, in place of the shipped age shares.")
    base_convergence_years: float = within(
        1, 1000, "Years in which a local pension base comes into line with the wage."
    )
    subsidy_by: SubsidyBy = described("What the national subsidy of the enterprise fund is shared out by.")
    pooling: Literal["national", "central", "none"] = described(
        "Transfers after the base year, in `microsim provinces`: national pooling, the central adjustment, or none."
    )
    adjustment_rate: Dated = within(0, 0.3, "The central adjustment's levy on wages.")
    extra_indexation: float | None = within(
        -0.1, 0.1, "Local pension rise of 2005-15 beyond the nation's, a year; by default as fitted.", default=None
    )
    paying_shift: float | None = within(
        -0.5, 0.5, "Added to the chance that an enterprise member pays, until 2018; by default as fitted.", default=None
    )

    def own(self, key: str) -> float:
        """Return the province's `extra_indexation` or `paying_shift`, as given or else as fitted. The nation's is 0."""
        if not self.name:
            return 0.0
        given = getattr(self, key)
        return fitted_values()[self.name][key] if given is None else given
