"""What the user has said about how to read a file."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class RowFilter:
    """Rows with this value under this heading. Filters on one heading are alternatives."""

    heading: str
    value: str
    exclude: bool = False


@dataclass(frozen=True)
class ReadOptions:
    """Anything left empty is worked out from the file, or asked about."""

    # Field name to heading. An empty heading says that the file does not have the field.
    mapping: dict[str, str] = field(default_factory=dict)
    where: tuple[RowFilter, ...] = ()
    sheet: str = ""
    encoding: str = ""
    date_order: str = ""  # "dmy" or "mdy"
    decimal: str = ""  # "point" or "comma"
    units: dict[str, str] = field(default_factory=dict)
    # Field name to the file's own words and what each stands for.
    values: dict[str, dict[str, str]] = field(default_factory=dict)
    crs: str = ""

    def to_json(self) -> dict[str, Any]:
        return {"version": 1, **asdict(self)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "ReadOptions":
        given = {name: value for name, value in stored.items() if name not in ("version", "where")}
        return cls(**given, where=tuple(RowFilter(**one) for one in stored.get("where", ())))
