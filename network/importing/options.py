"""What the user has said about how to read a file."""

from dataclasses import asdict, dataclass, field
from typing import Any

ALL_SHEETS = "*"  # no workbook allows it in a name
WITHIN, MOST_WITHIN = 30.0, 1000  # metres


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
    # Read together with `sheet`, as one table.
    more_sheets: tuple[str, ...] = ()
    separator: str = ""
    # Field name to the value for a missing column or an empty cell.
    assume: dict[str, str] = field(default_factory=dict)
    # The headings of other columns to keep with each section.
    attributes: tuple[str, ...] = ()
    # How far a damage may lie from its section, in metres.
    within: float | None = None
    # Whether damages that find no section wait for a planner, instead of being refused.
    queue: bool = False

    @property
    def sheets(self) -> tuple[str, ...]:
        return (self.sheet, *self.more_sheets) if self.sheet else ()

    def to_json(self) -> dict[str, Any]:
        return {"version": 2, **asdict(self)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "ReadOptions":
        given = {name: value for name, value in stored.items() if name not in ("version", "where")}
        given |= {name: tuple(given.get(name, ())) for name in ("more_sheets", "attributes")}
        return cls(**given, where=tuple(RowFilter(**one) for one in stored.get("where", ())))
