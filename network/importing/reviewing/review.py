"""Reading an upload, and describing its table."""

import hashlib
import json
from collections import Counter, defaultdict
from dataclasses import asdict, replace
from typing import Any

from django.utils.translation import gettext as _

from network.importing.dittos import is_ditto
from network.importing.kinds import ImportPlan
from network.importing.models import Upload
from network.importing.options import ReadOptions
from network.importing.planning import plan_import
from network.importing.problems import Ambiguous, FileRefused, worded_for_a_page
from network.importing.reviewing.outcome import describe_plan
from network.importing.rows import guess_columns, options_for
from network.importing.spelling import Cell, as_text, holds_value, words
from network.importing.tables import Table, open_table
from network.importing.values.text import Choice, says_unknown
from network.jobs.registry import Progress

REVIEW_FIELDS = ["options", "layout", "remembered_from", "review", "refusals"]
_SAMPLES = 3
_MOST_DISTINCT = 40


@worded_for_a_page()
def review_upload(upload: Upload, progress: Progress) -> ImportPlan | None:
    """Fill in the upload's `REVIEW_FIELDS`, and give the plan if the file can be read."""
    progress(0.02, _("Opening the file"))
    upload.review, upload.refusals = {"version": 1}, []
    try:
        table = _open(upload)
        upload.review |= _describe_table(upload, table)
        plan = plan_import(upload.record_kind, table, upload.network, upload.read_options, progress)
    except Ambiguous as unclear:
        upload.review["questions"] = [asdict(question) for question in unclear.questions]
    except FileRefused as refusal:
        upload.review["error"] = as_text(str(refusal))
    else:
        upload.review |= describe_plan(plan)
        # A column that was only guessed at may have turned out to hold something else.
        used = {heading for sheet in plan.sheets for heading in sheet.columns.values()}
        columns = upload.review["columns"].items()
        told = upload.read_options.mapping
        upload.review["columns"] = {
            name: one for name, one in columns if name in told or (name in plan.headings and one in used)
        }
        upload.refusals = [[problem.row, problem.column, problem.cause] for problem in plan.problems]
        return plan
    return None


def table_of(upload: Upload) -> Table:
    return open_table(bytes(upload.content), upload.record_kind.fields, upload.read_options, upload.kind)


def _open(upload: Upload) -> Table:
    table = table_of(upload)
    if not upload.layout:
        upload.layout = hashlib.sha256(json.dumps(sorted(map(words, table.headings))).encode()).hexdigest()
        if _recall(upload):
            return table_of(upload)
    return table


def _recall(upload: Upload) -> bool:
    """Take over what was said about the last imported file with the same headings."""
    earlier = Upload.objects.filter(kind=upload.kind, layout=upload.layout, stored_at__isnull=False)
    earlier = earlier.only("options", "file_name", "network").order_by("-stored_at")
    source = earlier.filter(network=upload.network).first() or earlier.first()
    if source is None:
        return False
    options = replace(source.read_options, sheet="", more_sheets=(), encoding="", separator="")
    if source.network_id != upload.network_id:
        options = replace(options, where=(), crs="", assume={})
    if options == ReadOptions():
        return False
    own = upload.read_options
    of_this_file = {name: getattr(own, name) for name in ("sheet", "more_sheets", "encoding", "separator")}
    upload.options = replace(options, **of_this_file).to_json()
    upload.remembered_from = source.file_name
    return True


def _describe_table(upload: Upload, table: Table) -> dict[str, Any]:
    fields, options = upload.record_kind.fields, upload.read_options
    columns: dict[str, str] = {}
    samples: dict[str, list[str]] = {}
    distinct: dict[str, Counter[str]] = defaultdict(Counter)
    strange: dict[str, list[str]] = defaultdict(list)
    for part in table.parts:
        own_samples, own_distinct = _profile(part)
        samples |= {h: some for h, some in zip(part.headings, own_samples, strict=True) if not samples.get(h)}
        for index, counts in own_distinct.items():
            distinct[part.headings[index]].update(counts)
        guessed = guess_columns(part, fields, options_for(part, table, options))
        for field in (field for field in fields if len(guessed.get(field.name, ())) == 1):
            columns.setdefault(field.name, part.headings[guessed[field.name][0]])
            if isinstance(field.type, Choice):
                strange[field.name] += [
                    text
                    for text in own_distinct.get(guessed[field.name][0], ())
                    if holds_value(text)
                    and not (says_unknown(text) or is_ditto(text) or field.type.recognise(text))
                ]
    return {
        "sheets": table.sheet_names,
        "sheet": table.sheet.name,
        "sheets_read": [part.sheet.name for part in table.parts],
        "is_text": bool(table.sheet.separator or table.sheet.of_features),
        "has_separator": bool(table.sheet.separator),
        "headings": list(samples),
        "samples": list(samples.values()),
        "distinct": [[heading, counts.most_common()] for heading, counts in distinct.items()],
        "columns": columns,
        "strange_words": {name: list(dict.fromkeys(texts)) for name, texts in strange.items()},
    }


def _profile(table: Table) -> tuple[list[list[str]], dict[int, Counter[str]]]:
    """A few values of every column, and all the values of those columns that have few."""
    seen: list[Counter[Cell]] = [Counter() for _heading in table.headings]
    watched = list(enumerate(seen))
    for count, (_number, cells) in enumerate(table.rows()):
        for index, counts in watched:
            counts[cells[index] if index < len(cells) else ""] += 1
        if count % 100 == 99:
            watched = [(index, counts) for index, counts in watched if len(counts) <= _MOST_DISTINCT]
    distinct: dict[int, Counter[str]] = {}
    for index, counts in watched:
        if len(counts) <= _MOST_DISTINCT:
            distinct[index] = Counter()
            for cell, rows in counts.items():
                distinct[index][as_text(cell)[:200]] += rows
    samples = [[text[:60] for text in map(as_text, counts) if text][:_SAMPLES] for counts in seen]
    return samples, distinct
