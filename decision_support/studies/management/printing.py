"""Reports as plain text."""

from collections.abc import Iterator

from decision_support.studies.reports.report import Report, Table


def table_lines(table: Table) -> Iterator[str]:
    rows = [[(heading, heading.text) for heading in table.headings], *table.shown()]
    widths = [max(len(text) for _heading, text in column) for column in zip(*rows, strict=True)]
    yield table.title
    for row in rows:
        cells = zip(row, widths, strict=True)
        yield "  ".join(
            text.rjust(w) if head.numeric else text.ljust(w) for (head, text), w in cells
        ).rstrip()
    if table.remark:
        yield table.remark


def report_text(report: Report) -> str:
    blocks = [
        [report.conclusion],
        report.reading,
        report.cautions,
        *(list(table_lines(t)) for t in report.tables),
    ]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines).replace("\N{NO-BREAK SPACE}", " ")
