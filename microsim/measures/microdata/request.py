"""Check, before a run starts, which tables of persons it is to export."""

from collections.abc import Iterable
from dataclasses import dataclass

from microsim.support.errors import InputError, suggestion

EXPORTS = ("persons", "histories", "members")
EXPORT_FORMATS = ("parquet", "csv")


@dataclass(frozen=True)
class ExportRequest:
    names: tuple[str, ...]
    file_format: str
    members_year: int | None

    @classmethod
    def checked(cls, names: Iterable[str] | str, file_format: str, members_year: int | None) -> "ExportRequest":
        names = [names] if isinstance(names, str) else list(names)
        for name in names:
            if name not in EXPORTS:
                raise InputError(f"--export: there is no export '{name}'. {suggestion(str(name), EXPORTS)}")
        if file_format not in EXPORT_FORMATS:
            raise InputError(f"--export-format: '{file_format}' is neither {' nor '.join(EXPORT_FORMATS)}.")
        if members_year is not None and "members" not in names:
            raise InputError("--export-year: it dates the members export. Add --export members.")
        return cls(tuple(name for name in EXPORTS if name in names), file_format, members_year)
