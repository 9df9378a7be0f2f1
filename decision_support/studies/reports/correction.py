"""The small-sample correction, as part of a study of lifetimes."""

from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.studies.analyses.results import Result
from decision_support.studies.reports.report import Chart, Heading, Report, Table, with_unit
from network.common.figures import percent, rounded


def add_correction(found: Report, result: Result, *, ageing: bool) -> None:
    if reason := result["no_correction"]:
        reasons = {
            "sample_size": _("The rate is not corrected: the method is for samples of 5 to 50 units."),
            "few_failures": _(
                "The rate is not corrected: too few units failed. It takes half of up to 9 units, "
                "three in ten "
                "of up to 19, and a fifth of up to 50."
            ),
            "range_contradicted": _(
                "The rate is not corrected: the sample contradicts the stated range of mean lives."
            ),
            "unlike_simulation": _(
                "The rate is not corrected: the sample is unlike any of the simulated ones."
            ),
            "between_inspections": _("The rate is not corrected: the method needs the age of each failure."),
        }
        found.cautions.append(reasons[reason])
        return
    correction = result["correction"]
    text = _("Corrected for the small sample, the constant rate is %(corrected)s instead of %(plain)s.")
    found.reading.append(
        text % {"corrected": rounded(correction["rate"]), "plain": rounded(result["exponential"]["rate"])}
    )
    found.cautions.append(
        _(
            "The corrected rate is only as good as the stated range of mean lives, from which most of its "
            "gain comes. If you are unsure of the range, use the plain rate."
        )
    )
    if ageing:
        found.cautions.append(
            _("The correction assumes a constant failure rate, which these data contradict.")
        )
    places = {
        "inside": _("Inside the range"),
        "shorter": _("Below the range"),
        "longer": _("Above the range"),
    }
    figures = ("shortest_mean_life", "longest_mean_life", "plain", "corrected", "range_alone")
    rows = [
        (name, *(correction[key][figure] for figure in figures))
        for key, name in places.items()
        if correction[key]
    ]
    headings = [
        Heading(_("True mean life"), str),
        *(Heading(with_unit(title, result["unit"])) for title in (_("Life from"), _("Life to"))),
        *(
            Heading(title, percent)
            for title in (_("Plain rate"), _("Corrected rate"), _("Middle of the range"))
        ),
    ]
    remark = _(
        "Root mean squared relative error of the rate, on 3,000 simulated samples with this sample's size "
        "and censoring. The last column ignores the sample altogether."
    )
    found.tables.append(Table(_("Simulated error"), headings, rows, remark))
    if histogram := correction["inside"].get("histogram"):
        _add_histograms(found, histogram)


def _add_histograms(found: Report, histogram: dict[str, Any]) -> None:
    edges, title = histogram["edges"], _("Error before and after")
    middles = [(low + high) / 2 for low, high in pairwise(edges)]
    traces = [
        {"type": "bar", "x": middles, "y": histogram[key], "name": name, "marker": marker}
        for key, name, marker in (
            ("plain", _("Plain rate"), {"color": "#c4c9d1"}),
            ("corrected", _("Corrected rate"), {"color": charts.BLUE}),
        )
    ]
    x = charts.axis(_("Relative error of the rate"), tickformat="+.0%")
    remark = _(
        "Simulated samples whose true mean life lies inside the stated range. The last bar also holds "
        "all larger errors."
    )
    figure = charts.figure(traces, x, charts.axis(_("Share of samples"), tickformat=".0%"), bargap=0.1)
    found.charts.append(Chart(title, figure, remark))
    headings = [_("Error from"), _("Error to"), _("Plain rate"), _("Corrected rate")]
    rows = zip(edges[:-1], [*edges[1:-1], None], histogram["plain"], histogram["corrected"], strict=True)
    found.curves.append(Table(title, [*map(Heading, headings)], list(rows)))
