"""Read a census by province, sex and age, which is a population table with a column of places."""

import re
from dataclasses import replace
from pathlib import Path

from microsim.files.inputs import population
from microsim.files.inputs.population_array import covered_years, population_array
from microsim.files.reader.findings import Findings
from microsim.files.reader.options import ReadOptions
from microsim.files.reader.spelling import distinct, key
from microsim.files.reader.table import read_table
from microsim.files.shipped.provinces import province_named
from microsim.support.errors import InputError
from microsim.support.timeline import FIRST_YEAR, LAST_PROJECTED_YEAR
from microsim.support.vocabulary import Floats

_THE_NATION = ("china", "total", "全国", "中国", "合计", "总计")
_ABOUT_ONE_PLACE = re.compile("location|the population in")


def read_census(path: Path, options: ReadOptions) -> tuple[int, dict[str, Floats], tuple[str, ...]]:
    """Return the census's last year, persons[sex, age] for each province in it, and notes on the reading."""
    table = read_table(path, population.LAYOUT, options)
    table.need("location")
    frames, notes = {}, []
    for place in (place for place in distinct(table.cells("location"))[0] if key(place) not in _THE_NATION):
        try:
            province = province_named(place)
        except InputError as error:
            raise InputError(f"{path}: column {table.header('location')}: {error}") from None
        if province in frames:
            raise InputError(f"{path}: column {table.header('location')}: {province} is spelled in two ways.")
        own = replace(table, options=options.model_copy(update={"location": place}), decimal_marks={})
        loaded = population.population_of([("", own)], Findings(str(path)))
        frames[province] = loaded.frame
        notes += [note for note in loaded.notes if not _ABOUT_ONE_PLACE.search(note.removeprefix(str(path)))]
    years = {covered_years(frame)[1] for frame in frames.values()}
    if len(years) != 1 or not FIRST_YEAR <= min(years) <= LAST_PROJECTED_YEAR:
        raise InputError(f"{path}: a census needs provinces that all have the same last year, from {FIRST_YEAR} on.")
    (year,) = years
    notes.append(
        f"{path}: the provinces' shares of each age start from this count of {len(frames)} of them, in {year}."
    )
    counts = {province: population_array(frame, [year])[0] for province, frame in frames.items()}
    return year, counts, tuple(dict.fromkeys(notes))
