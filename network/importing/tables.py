"""Finding the table in a file: its sheet, its headings and where its rows begin."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import dropwhile, islice, zip_longest

from django.utils.translation import gettext as _

from network.importing.fields import Field
from network.importing.files.opening import Source, open_sheets
from network.importing.files.sheets import MAX_COLUMNS, NumberedRow, Sheet, within_limit
from network.importing.headings import Likely, candidates, find_heading
from network.importing.options import ALL_SHEETS, ReadOptions
from network.importing.problems import Ambiguous, FileRefused, Question, SheetRow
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
    # Whether every required field has a column of its own, under a known heading.
    is_plain: bool = False
    # The sheets that are read along with this one, and its own place among them all, from 1.
    others: tuple["Table", ...] = ()
    place: int = 0
    # The file's remaining sheets, each with what was found on it, if it was looked at.
    passed_over: tuple[tuple[Sheet, "Table | FileRefused | None"], ...] = ()

    @property
    def parts(self) -> tuple["Table", ...]:
        return (self, *self.others)

    def rows(self) -> Iterator[NumberedRow]:
        rows: Iterator[NumberedRow] = dropwhile(lambda row: row[0] <= self.last_header_row, self.sheet.rows())
        if self.place:
            rows = ((SheetRow(number, self.place, self.sheet.name), cells) for number, cells in rows)
        return within_limit(rows)


def open_table(
    source: Source, fields: Sequence[Field] = (), options: ReadOptions | None = None, kind: str = ""
) -> Table:
    """The table whose headings best suit `fields`. `source` is a path or the file's content.

    `kind` names the records that are wanted, for a format that says which table holds which.
    """
    options = options or ReadOptions()
    everything = open_sheets(source, options)
    sheets = [sheet for sheet in everything if sheet.is_table]
    names = [sheet.name for sheet in sheets]
    named = [sheet for sheet in sheets if kind and sheet.holds == kind]
    if options.sheet not in ("", ALL_SHEETS) and names != [""]:
        named = list({sheet.name: sheet for sheet in map(partial(_named, sheets), options.sheets)}.values())
    found: dict[str, Table | FileRefused] = {}
    for sheet in named or sheets:
        try:
            if table := _best_split(sheet, names, fields, options):
                found[sheet.name] = table
        except FileRefused as refusal:
            if named:
                raise
            found[sheet.name] = refusal
    tables = [table for table in found.values() if isinstance(table, Table)]
    refusals = [refusal for refusal in found.values() if isinstance(refusal, FileRefused)]
    required = sum(field.required for field in fields)
    if refusals and not any(table.recognised[0] == required for table in tables):
        raise refusals[0]
    if not tables:
        raise FileRefused(_("The file is empty."))
    chosen = tables if named else _chosen(tables, required, options.sheet == ALL_SHEETS)
    if len(chosen) > 1:
        chosen = [replace(table, place=place) for place, table in enumerate(chosen, 1)]
    read = {table.sheet.name for table in chosen}
    rest = tuple((sheet, found.get(sheet.name)) for sheet in everything if sheet.name not in read)
    return replace(chosen[0], others=tuple(chosen[1:]), passed_over=rest)


def table_on(sheet: Sheet, fields: Sequence[Field]) -> Table:
    """The table on a sheet that is known to have one."""
    table = _table(sheet, [sheet.name], fields, ReadOptions())
    assert table
    return table


def _chosen(tables: list[Table], required: int, all_sheets: bool) -> list[Table]:
    rivals = [table for table in tables if required and table.recognised[0] == required]
    if all_sheets and not rivals:  # they may only update records, or need one answer for all
        best = max(table.recognised[0] for table in tables)
        rivals = [table for table in tables if table.recognised[0] == best and table.recognised[1] > 1]
    rivals = [table for table in rivals if not table.sheet.hidden and next(table.rows(), None)]
    # A list of field names, one to a row, is a legend rather than a table.
    rivals = [table for table in rivals if table.recognised[1] > 1] or rivals
    if not all_sheets:
        rivals = [table for table in rivals if table.is_plain] or rivals
    if len(rivals) > 1 and not all_sheets:
        choices = [(table.sheet.name, table.sheet.name) for table in rivals]
        raise Ambiguous(
            Question("sheet", _("Several sheets have such records. Which one is to be read?"), choices)
        )
    return rivals or [
        max(tables, key=lambda table: (table.recognised, not table.sheet.hidden, len(table.headings)))
    ]


def _best_split(
    sheet: Sheet, names: list[str], fields: Sequence[Field], options: ReadOptions
) -> Table | None:
    """Text in the cells can outvote the true separator, but only the true one gives known headings."""
    best: Table | None = None
    refusal = None
    for split in (sheet, *sheet.alternatives):
        try:
            table = _table(split, names, fields, options)
        except FileRefused as error:
            refusal = refusal or error
            continue
        if split is sheet:
            best = table
            if table is None or not fields or (table.is_plain and table.recognised[1] > 1):
                break
        elif table and table.recognised[1] > max(1, best.recognised[1] if best else 0):
            best = table
    if refusal and not best:
        raise refusal
    return best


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
        met = (
            field.name in found or field.is_made_up_for(found, options) for field in fields if field.required
        )
        return sum(met), len(found) + filters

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
    found = candidates(fields, headings, options.mapping)
    plain = all(not isinstance(found.get(field.name, Likely()), Likely) for field in fields if field.required)
    return Table(sheet, names, _distinct(headings), headings, top[last][0], recognised(headings), plain)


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
