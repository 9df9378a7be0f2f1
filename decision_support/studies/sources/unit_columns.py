"""The columns that say whether a unit failed, why, and how many units a row stands for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from decision_support.studies.inputs import MAX_UNITS, Inputs
from network.importing.fields import Column, Field, Reader
from network.importing.options import ReadOptions
from network.importing.rows import guess_columns
from network.importing.spelling import Cell, as_text, holds_value, words
from network.importing.tables import Table
from network.importing.values.numbers import Number
from network.importing.values.text import Flag, Label

_FAILED = (
    *("failed", "failure", "fail", "fails", "f", "broken", "broke", "dead", "died", "burst", "fault"),
    *("faulty", "отказ", "отказал", "отказала", "отказало", "неисправен", "неисправна", "вышел из строя"),
)
_SURVIVED = (
    *("censored", "censor", "right censored", "suspended", "suspension", "susp", "survived", "survivor"),
    *("running", "still running", "working", "still working", "in service", "operating", "alive", "intact"),
    *("no failure", "not failed", "unfailed", "цензурировано", "цензура", "в работе", "работает"),
    *("исправен", "исправна", "нет отказа", "без отказа", "в эксплуатации"),
)
_FAILED_WORDS = {words(text) for text in _FAILED}
_SURVIVED_WORDS = {words(text) for text in (*_SURVIVED, "s", "c", "ok")}
_NO_CAUSE = {words(text) for text in (*_SURVIVED, "0", "none", "нет")}
_YES_AND_NO = [{*map(words, pair)} for pair in (("0", "1"), ("yes", "no"), ("true", "false"), ("да", "нет"))]
_STATUS_STEMS = [
    words(stem)
    for stem in ("outcome", "status", "state", "event", "fail", "отказ", "исход", "статус", "состояни")
]
_CENSORING_STEMS = [words(stem) for stem in ("cens", "suspen", "ценз")]
# These head a row's serial number as often as a count.
_MAYBE_COUNT = {words(text) for text in ("n", "number", "num", "units", "weight", "число", "шт")}


@dataclass(frozen=True)
class Status:
    """Whether a unit failed. "F" is "failed", except in a column that also has "T"."""

    def reader(self, column: Column) -> Reader:
        true_or_false = {words("t"), words("true")} & {words(cell) for cell in column.cells}
        failed = [word for word in _FAILED if word != "f" or not true_or_false]
        return Flag(failed, (*_SURVIVED, "s", "c", "ok")).reader(column)


def unit_fields() -> list[Field]:
    causes = ("cause of failure", "failure cause", "failure mode", "mode", "причина", "причина отказа")
    events = ("failed", "failure", "status", "отказ", "событие", "состояние")
    counts = (
        *("quantity", "qty", "frequency", "freq", "number of units", "no of units", "unit count"),
        *("number in state", "number in group", "количество", "кол во", "число единиц", "число изделий"),
    )
    return [
        Field("event", _("event"), Status(), events),
        Field("censored", _("censored"), Flag(_SURVIVED, _FAILED[:4]), ("цензурировано",)),
        Field("cause", _("cause"), Label(), (*causes, "причина повреждения")),
        Field("count", _("number of units"), Number(whole=True, minimum=0, maximum=MAX_UNITS), counts),
    ]


def names_no_cause(label: str | None) -> bool:
    return not label or words(label) in _NO_CAUSE


def with_unnamed_columns(
    table: Table, fields: Sequence[Field], options: ReadOptions, inputs: Inputs, *, needs_status: bool
) -> ReadOptions:
    """The options, with the columns that are known by what they hold and not by their headings.

    Where the causes tell which units failed (not ``needs_status``), a status column is read only if it
    is plainly one or the user has spoken of it.
    """
    found = guess_columns(table, fields, options)
    spoken_of = {name for name in ("event", "censored") if name in options.mapping or name in options.values}
    mapping = dict(options.mapping)
    if not needs_status and not spoken_of:
        mapping |= {"event": "", "censored": ""}
        found = {name: columns for name, columns in found.items() if name not in ("event", "censored")}
    taken = {index for columns in found.values() for index in columns}
    spare: dict[int, list[Cell]] = {index: [] for index in range(len(table.headings)) if index not in taken}
    for _number, cells in table.rows() if spare else ():
        for index, column in spare.items():
            if index < len(cells) and holds_value(cells[index]):
                column.append(cells[index])
    status_known = bool({"event", "censored"} & (found.keys() | options.mapping.keys()))
    doubtful = []
    for index, column in spare.items():
        heading, held = table.headings[index], {words(cell) for cell in set(column)}
        if words(heading) in _MAYBE_COUNT and _holds_counts(column) and "count" not in {*found, *mapping}:
            mapping["count"] = heading
        elif not status_known and (name := _status_field(heading, held, options, by_heading=needs_status)):
            mapping[name], status_known = heading, True
            inputs.note("status_column", text=heading)
        elif len(held) == 2:
            doubtful.append(heading)
    for heading in doubtful if needs_status and not status_known else ():
        inputs.note("maybe_status", text=heading)
    return replace(options, mapping=mapping)


def _holds_counts(column: list[Cell]) -> bool:
    texts = [as_text(cell) for cell in column]
    if not texts or not all(text.isdecimal() for text in texts):
        return False
    numbers = [*map(int, texts)]
    return len(set(numbers)) < len(numbers) and _in_series(numbers) < 0.8 * len(numbers)


def _in_series(numbers: list[int]) -> int:
    """How many entries go on a serial numbering, which may start again in each batch."""
    return sum(later == earlier + 1 for earlier, later in zip([0, *numbers], numbers, strict=False))


def _status_field(heading: str, held: set[str], options: ReadOptions, *, by_heading: bool) -> str | None:
    told = {words(text) for text in options.values.get("event", ())}
    if held & (_SURVIVED_WORDS | told) and held <= _FAILED_WORDS | _SURVIVED_WORDS | told:
        # Single letters and "OK" could be anything, unless a failure's word stands beside them.
        plain = held & _FAILED_WORDS or held & told or max(map(len, held)) > 2
        return "event" if plain and (by_heading or held & (_FAILED_WORDS | told)) else None
    if by_heading and held in _YES_AND_NO:
        for name, stems in (("censored", _CENSORING_STEMS), ("event", _STATUS_STEMS)):
            if any(word.startswith(stem) for word in words(heading).split() for stem in stems):
                return name
    return None
