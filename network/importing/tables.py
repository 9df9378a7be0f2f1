"""Finding the table in a file: its sheet, its headings and where its rows begin."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from django.utils.translation import gettext as _

from network.importing.fields import Field
from network.importing.files.opening import Source, open_sheets
from network.importing.files.sheets import MAX_COLUMNS, NumberedRow, Sheet, check_rows
from network.importing.headings import candidates, find_heading
from network.importing.options import ReadOptions
from network.importing.problems import Ambiguous, FileRefused, Question
from network.importing.spelling import Cell, as_text, folded
from network.importing.units import split_unit, unit_named
from network.importing.values.text import Choice, Code, Label, Text

_ROWS_SEARCHED = 60


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    sheet_names: list[str]
    # Distinct and never empty, so that a heading names one column.
    headings: list[str]
    # As the file has them.
    written_headings: list[str]
    last_header_row: int
    # How many fields and filters the headings account for, the required fields first.
    recognised: tuple[int, int]

    def rows(self) -> Iterator[NumberedRow]:
        for count, row in enumerate((row for row in self.sheet.rows() if row[0] > self.last_header_row), 1):
            check_rows(count)
            yield row


def open_table(source: Source, fields: Sequence[Field] = (), options: ReadOptions | None = None) -> Table:
    """The table whose headings best suit `fields`. `source` is a path or the file's content."""
    options = options or ReadOptions()
    sheets = open_sheets(source, options)
    names = [sheet.name for sheet in sheets]
    if options.sheet and names != [""]:
        sheets = [_named(sheets, options.sheet)]
    tables, refusals = [], []
    for sheet in sheets:
        try:
            if table := _table(sheet, names, fields, options):
                tables.append(table)
        except FileRefused as refusal:
            refusals.append(refusal)
    required = sum(field.required for field in fields)
    if refusals and not any(table.recognised[0] == required for table in tables):
        raise refusals[0]
    if not tables:
        raise FileRefused(_("The file is empty."))
    rivals = [table for table in tables if required and table.recognised[0] == required]
    rivals = [table for table in rivals if not table.sheet.hidden and next(table.rows(), None)]
    # A list of field names, one to a row, is a legend rather than a table.
    rivals = [table for table in rivals if table.recognised[1] > 1] or rivals
    if len(rivals) > 1:
        choices = [(table.sheet.name, table.sheet.name) for table in rivals]
        raise Ambiguous(
            Question("sheet", _("Several sheets have such records. Which one is to be read?"), choices)
        )
    if rivals:
        return rivals[0]
    return max(tables, key=lambda table: (table.recognised, not table.sheet.hidden, len(table.headings)))


def _named(sheets: list[Sheet], wanted: str) -> Sheet:
    for sheet in sorted(sheets, key=lambda sheet: sheet.name != wanted):
        if folded(sheet.name) == folded(wanted):
            return sheet
    if wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
        return sheets[int(wanted) - 1]
    text = _("There is no sheet “%s”. Which one is to be read?") % wanted
    raise Ambiguous(Question("sheet", text, [(sheet.name, sheet.name) for sheet in sheets]))


def _table(sheet: Sheet, names: list[str], fields: Sequence[Field], options: ReadOptions) -> Table | None:
    top = list(islice(sheet.rows(), 1 if sheet.of_features else _ROWS_SEARCHED))
    if not top:
        return None
    if max(len(cells) for _number, cells in top) > MAX_COLUMNS:
        raise FileRefused(_("The table has over %s columns, which is the limit.") % MAX_COLUMNS)
    texts = [[as_text(cell)[:200] for cell in cells] for _number, cells in top]

    def recognised(headings: list[str]) -> tuple[int, int]:
        found = candidates(fields, headings, options.mapping)
        filters = sum(find_heading(wanted.heading, headings) is not None for wanted in options.where)
        return sum(field.required and field.name in found for field in fields), len(found) + filters

    worded = [[text if _is_wording(text) else "" for text in row] for row in texts]
    counts = [len(set(row) - {""}) for row in worded]
    # A title or a line of export details may hold a field's name, but it is far narrower than the table.
    widest = max(sum(map(bool, row)) for row in texts)
    wide = [index for index, row in enumerate(texts) if counts[index] and 2 * sum(map(bool, row)) > widest]
    scores = {index: recognised(row) for index, row in enumerate(worded) if counts[index]}
    at = max(scores, key=lambda index: (scores[index][1], index in wide, -index), default=0)
    if not scores or (scores[at][1] < 2 and at not in wide):
        at = next((index for index in wide if 4 * counts[index] >= 3 * max(counts)), wide[0] if wide else 0)
    headings, last = texts[at], at
    if at and top[at][0] == top[at - 1][0] + 1 and counts[at - 1] > 1:
        headings = max(headings, _under_groups(texts[at - 1], headings, fields, options), key=recognised)
    for below in texts[at + 1 : at + 4]:
        if _is_units(below, headings, _worded_columns(headings, fields, options)):
            pairs = zip_longest(headings, below, fillvalue="")
            headings = [_with_unit(heading, unit) for heading, unit in pairs]
        elif not _is_numbering(below):
            joined = _under_groups(headings, below, fields, options)
            if not _is_subheadings(below, headings) or recognised(joined) < recognised(headings):
                break
            headings = joined
        last += 1
    if not sheet.separator:
        headings = headings + [""] * (len(top[at][1]) - len(headings))
    return Table(sheet, names, _distinct(headings), headings, top[last][0], recognised(headings))


def _is_wording(cell: Cell) -> bool:
    return isinstance(cell, str) and any(letter.isalpha() or letter in "№#" for letter in cell)


def _with_unit(heading: str, text: str) -> str:
    unit = unit_named(text)
    return f"{heading}, {text.strip('()[]')}" if unit and split_unit(heading)[1] != unit else heading


def _worded_columns(headings: list[str], fields: Sequence[Field], options: ReadOptions) -> list[int]:
    """The columns of codes and names, where "A" or "m" is a value and not a unit."""
    found = candidates(fields, headings, options.mapping)
    worded = (field for field in fields if isinstance(field.type, Text | Code | Label | Choice))
    return [index for field in worded for index in found.get(field.name, ())]


def _is_units(row: list[str], headings: list[str], worded: list[int]) -> bool:
    """Whether the row only gives units. Cells merged downwards repeat the heading."""
    pairs = enumerate(zip_longest(row, headings, fillvalue=""))
    own = {index: text for index, (text, above) in pairs if text not in ("", "-", above)}
    if any(letter.isdigit() for text in own.values() for letter in text):
        return False
    bracketed = {index for index, text in own.items() if text[0] + text[-1] in ("()", "[]")}
    if any(index in own and index not in bracketed for index in worded):
        return False
    known = sum(index in bracketed or bool(unit_named(text)) for index, text in own.items())
    return 2 * known >= len(own)


def _is_numbering(row: list[str]) -> bool:
    """Printed forms number their columns under the headings."""
    filled = [text for text in row if text]
    return len(filled) > 3 and filled == [str(number + 1) for number in range(len(filled))]


def _is_subheadings(row: list[str], headings: list[str]) -> bool:
    """Whether the row names the parts of a heading that spans several columns."""
    pairs = list(zip_longest(row, headings, fillvalue=""))
    own = [text for text, above in pairs if text and text != above]
    spans = any(text and not above for text, above in pairs)
    return spans and not any(letter.isdigit() for text in own for letter in text)


def _under_groups(
    upper: list[str], lower: list[str], fields: Sequence[Field], options: ReadOptions
) -> list[str]:
    """Two rows of headings as one. A lower heading that is known by itself needs no group."""
    joined, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        if not below or below == above:
            joined.append(above)
            group = ""
        else:
            both = f"{group} {below}".strip()
            alone = candidates(fields, [below], options.mapping) and not candidates(
                fields, [both], options.mapping
            )
            unit = split_unit(group)[1] if group else None
            if unit and not split_unit(below)[1]:
                below, both = f"{below}, {unit.name}", f"{both}, {unit.name}"
            joined.append(below if alone else both)
    return joined


def _distinct(headings: list[str]) -> list[str]:
    counts = Counter(headings)
    return [
        heading if heading and counts[heading] == 1 else f"{heading} [{index + 1}]".strip()
        for index, heading in enumerate(headings)
    ]
