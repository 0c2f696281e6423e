"""Define a scenario's `[read]` options, which settle what a file leaves ambiguous."""

import codecs
import re
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from microsim.files.reader.units import parse_unit


class ReadOptions(BaseModel):
    """Each option is needed only when a message asks for it."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    encoding: str | None = Field(None, description="Encoding of a text table that is not UTF-8, UTF-16 or GB18030.")
    separator: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = Field(
        None, description="What parts the columns of a text table."
    )
    decimal: Literal["point", "comma"] | None = Field(
        None, description="The decimal mark, where a file's own numbers (1,234) don't show it."
    )
    sheet: str | None = Field(None, description="The sheet to read, where several in a workbook hold the table.")
    columns: dict[str, str] = Field(
        default_factory=dict, description="The file's own header for a column, as in read.columns.birth=DOB."
    )
    units: dict[str, str] = Field(
        default_factory=dict, description="A column's unit, whatever the file says: read.units.monthly_wage=yuan/year."
    )
    skip: list[str] = Field(default_factory=list, description="The headers of columns to leave out, parted by commas.")
    fill: dict[str, str] = Field(
        default_factory=dict, description="One value for a column that the file lacks: read.fill.occupation=worker."
    )
    missing: list[str] = Field(default_factory=list, description="Codes that stand for a missing value, such as -8,-1.")
    table: str | None = Field(None, description="The table to take, where several stand side by side or stacked.")
    sex_codes: Literal["male1_female2", "male2_female1", "male1_female0", "male0_female1"] | None = Field(
        None, description="What the numbers mean where sex is coded as a number."
    )
    labels: dict[str, str] = Field(
        default_factory=dict,
        description="The meaning of a file's own label or code, as in read.labels.occupation_3=public.",
    )
    date_order: Literal["day_first", "month_first"] | None = Field(
        None, description="Whether 03/04/1968 is 3 April or 4 March."
    )
    dotted_month: Literal["january", "october"] | None = Field(
        None, description="What 1968.1 means: spreadsheets shorten 1968.10 to it."
    )
    day_numbers: bool = Field(False, description="Whether a date such as 19683 is an Excel day number.")
    missing_month: int | None = Field(None, ge=1, le=12, description="The month to assume where only a year is given.")
    life_table_measure: Literal["q", "q_per_mille", "l", "m", "m_per_mille"] | None = Field(
        None, description="What a life table holds: probabilities of dying (q), survivors (l) or death rates (m)."
    )
    life_table_year: int | None = Field(None, description="The one year to take from a life table with several.")
    location: str | None = Field(None, description="The country or area to take from a table with several.")
    variant: str | None = Field(None, description="The projection variant to take from a table with several.")
    population_unit: Literal["persons", "thousands", "ten_thousands", "millions"] | None = Field(
        None, description="The unit of a population table that states none."
    )
    population_date: Literal["january_1", "july_1", "december_31"] | None = Field(
        None, description="The day of the year on which a population table counts people."
    )
    rate_unit: Literal["fraction", "percent"] | None = Field(
        None, description="Whether growth, interest and returns without a % sign are fractions or percentages."
    )
    market_data: Literal["returns", "prices"] | None = Field(
        None, description="Whether a table of assets holds returns, or prices and index levels."
    )

    @field_validator("skip", "missing", mode="before")
    @classmethod
    def _as_list(cls, given: object) -> object:
        if isinstance(given, str | int | float):
            return [part.strip() for part in re.split("[,，]", str(given))]
        return given

    @field_validator("units")
    @classmethod
    def _known_units(cls, units: dict[str, str]) -> dict[str, str]:
        if bad := [unit for unit in units.values() if not parse_unit(unit)]:
            raise ValueError(f"'{bad[0]}' is not a known unit, such as yuan/year, yuan/month, 万元, months, years or %")
        return units

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            codecs.encode("", name or "utf-8").decode(name or "utf-8")
        except (LookupError, TypeError, AttributeError):
            raise ValueError(f"'{name}' is not a text encoding; try gb18030, big5 or cp1252") from None
        return name
