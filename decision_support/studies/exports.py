"""A study as a workbook: its reading, its tables, the numbers behind its charts, and its inputs."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from decision_support.studies.kinds import KINDS
from decision_support.studies.models import Study
from decision_support.studies.selection_forms import FilesSelection, RecordsSelection, as_given, described
from network.common.spreadsheets import Column, Sheet


def provenance(study: Study) -> list[tuple[str, str]]:
    """The source and the selection, as labels with values."""
    source = f"{study.source} ({_('Simulated data')})" if study.simulated else study.source
    form = FilesSelection if study.of_files else RecordsSelection
    return [
        (_("Files") if study.of_files else _("Network"), source),
        *described(as_given(study.selection), form),
    ]


def inputs_sheet(study: Study) -> Sheet:
    """Headed by the fields' names, so that a study of causes or lifetimes can read it back."""
    assert study.inputs is not None
    columns, unit = study.inputs["columns"], study.inputs["unit"]
    known = ("age", "cause", "time", "event", "entry", "after", "count", "failures", "exposure")
    names = [name for name in known if name in columns]
    durations = ("age", "time", "entry", "after")
    headings = [f"{name} ({unit})" if unit and name in durations else name for name in names]
    return Sheet(
        _("Input data"), [*map(Column, headings)], zip(*(columns[name] for name in names), strict=True)
    )


def sheets(study: Study) -> Iterator[Sheet]:
    assert study.result is not None
    parts = KINDS[study.kind]
    report = parts.report(study.result)
    facts = [
        f"{label}: {value}"
        for label, value in provenance(study) + described(study.settings, parts.settings_form)
    ]
    lines = [report.conclusion, *report.reading, *report.cautions, *facts, *report.notes]
    lines += [f"{table.title}: {table.remark}" for table in report.tables if table.remark]
    yield Sheet(_("Findings"), [Column(study.name, width=160)], [[line] for line in lines])
    for table in (*report.tables, *report.curves):
        yield Sheet(
            table.title, [Column(h.text, width=18 if h.numeric else 40) for h in table.headings], table.rows
        )
    yield inputs_sheet(study)
