"""Reading an upload, and putting what was found in a form that its page can show without the file."""

import hashlib
import json
from collections import Counter
from dataclasses import asdict, replace
from typing import Any

from django.utils.translation import gettext as _

from network.importing.browser.outcome import describe_plan
from network.importing.kinds import ImportPlan
from network.importing.models import Upload
from network.importing.options import ReadOptions
from network.importing.planning import plan_import
from network.importing.problems import Ambiguous, FileRefused
from network.importing.rows import guess_columns
from network.importing.spelling import Cell, as_text, holds_value, words
from network.importing.tables import Table, open_table
from network.importing.values.text import Choice, says_unknown
from network.jobs.registry import Progress

REVIEW_FIELDS = ["options", "layout", "remembered_from", "review", "refusals"]
_SAMPLES = 3
_MOST_DISTINCT = 40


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
        upload.refusals = [[problem.row, problem.column, problem.cause] for problem in plan.problems]
        return plan
    return None


def table_of(upload: Upload) -> Table:
    return open_table(bytes(upload.content), upload.record_kind.fields, upload.read_options)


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
    options = replace(source.read_options, sheet="", encoding="")
    if source.network_id != upload.network_id:
        options = replace(options, where=(), crs="")
    if options == ReadOptions():
        return False
    own = upload.read_options
    upload.options = replace(options, sheet=own.sheet, encoding=own.encoding).to_json()
    upload.remembered_from = source.file_name
    return True


def _describe_table(upload: Upload, table: Table) -> dict[str, Any]:
    fields, options = upload.record_kind.fields, upload.read_options
    columns = {
        name: found[0] for name, found in guess_columns(table, fields, options).items() if len(found) == 1
    }
    samples, distinct = _profile(table)
    strange = {
        field.name: [
            text
            for text in distinct.get(columns[field.name], ())
            if holds_value(text) and not says_unknown(text) and not field.type.recognise(text)
        ]
        for field in fields
        if isinstance(field.type, Choice) and field.name in columns
    }
    return {
        "sheets": table.sheet_names,
        "sheet": table.sheet.name,
        "is_text": bool(table.sheet.separator or table.sheet.of_features),
        "headings": table.headings,
        "samples": samples,
        "distinct": [[table.headings[index], counts.most_common()] for index, counts in distinct.items()],
        "columns": {name: table.headings[index] for name, index in columns.items()},
        "strange_words": strange,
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
