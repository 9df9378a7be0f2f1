import textwrap
from typing import Any

from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.studies.analyses.results import Result
from decision_support.studies.reports.report import Chart, Heading, Report, Table, band, with_unit
from network.common.figures import number, percent

Causes = list[tuple[str, dict[str, float]]]

_CHARTED = 12
_MANY = 15


def _share(value: float) -> str:
    return percent(value, 1)


def _ranked(causes: dict[str, dict[str, float]]) -> Causes:
    """The database keeps no order in a JSON object."""
    return sorted(causes.items(), key=lambda item: (-item[1]["lower"], item[0]))


def report(result: Result) -> Report:
    causes = _ranked(result["causes"])
    if not causes:
        found = Report(_("No failure is on record, so nothing can be said about causes."))
    else:
        found = Report(_conclusion(causes), _reading(result, causes))
        _add_causes(found, _("Cause of the next failure"), causes)
    if result["among_failed"]:
        among_failed = _ranked(result["among_failed"])
        text = _("Counting only units that failed, “%(cause)s” leads, with %(lower)s to %(upper)s.")
        found.reading.append(text % _facts(among_failed[0]))
        _add_causes(found, _("Among units that failed"), among_failed)
    elif causes:
        found.cautions.append(
            _(
                "The data hold failures only. These figures describe a pipe or part that will fail, not any "
                "one in service: they do not say how likely a failure is."
            )
        )
    if len(causes) > _MANY:
        found.cautions.append(_("Many separate causes widen every range. Merge those that mean the same."))
    _add_survival(found, result, [cause for cause, _bounds in causes])
    return found


def _facts(item: tuple[str, dict[str, float]]) -> dict[str, str]:
    return {"cause": item[0], "lower": _share(item[1]["lower"]), "upper": _share(item[1]["upper"])}


def _conclusion(causes: Causes) -> str:
    if len(causes) == 1:
        return _(
            "Every failure on record has one cause, “%(cause)s”, so there is nothing to compare it with."
        ) % _facts(causes[0])
    if causes[0][1]["lower"] > max(bounds["upper"] for _cause, bounds in causes[1:]):
        text = _("The likeliest cause of the next failure is “%(cause)s”: %(lower)s to %(upper)s.")
        return text % _facts(causes[0])
    rival = _facts(max(causes[1:], key=lambda item: item[1]["upper"]))
    text = _(
        "“%(cause)s” leads as the cause of the next failure, with %(lower)s to %(upper)s, but the data "
        "do not set it apart from “%(rival)s”, with %(rival_lower)s to %(rival_upper)s."
    )
    return text % {
        **_facts(causes[0]),
        "rival": rival["cause"],
        "rival_lower": rival["lower"],
        "rival_upper": rival["upper"],
    }


def _reading(result: Result, causes: Causes) -> list[str]:
    counts = {
        "failures": number(result["failures"]),
        "censored": number(result["observations"] - result["failures"]),
    }
    reading = [
        _("Failures: %(failures)s. Units that have not failed: %(censored)s.") % counts,
        _(
            "The lower probability is what the records support, and the upper one is what they cannot rule "
            "out. No law of failure is assumed, only that the causes act independently."
        ),
    ]
    if result["among_failed"] and causes[0][1]["upper"] - causes[0][1]["lower"] > 0.25:
        reading.append(
            _("The ranges are wide because the units that have not failed may yet fail by any cause.")
        )
    return reading


def _add_causes(found: Report, title: str, causes: Causes) -> None:
    headings = [
        Heading(_("Cause"), str),
        Heading(_("Failures"), number),
        Heading(_("Lower probability"), _share),
        Heading(_("Upper probability"), _share),
    ]
    found.tables.append(
        Table(title, headings, [(c, b["failures"], b["lower"], b["upper"]) for c, b in causes])
    )
    shown = causes[:_CHARTED]
    places = list(range(len(shown)))
    bar = {
        "type": "bar",
        "orientation": "h",
        "y": places,
        "customdata": [f"{_share(bounds['lower'])} – {_share(bounds['upper'])}" for _cause, bounds in shown],
        "hovertemplate": "%{customdata}<extra></extra>",
    }
    sure = {"x": [b["lower"] for _c, b in shown], "name": _("At least"), "marker": {"color": charts.BLUE}}
    possible = {
        "x": [b["upper"] - b["lower"] for _c, b in shown],
        "name": _("At most"),
        "marker": {"color": "#bfdcee", "line": {"color": charts.BLUE, "width": 1}},
    }
    labels = [_label(cause) for cause, _bounds in shown]
    figure = charts.figure(
        [bar | sure, bar | possible],
        charts.axis(_("Probability"), tickformat=".0%"),
        charts.axis(
            "", tickvals=places, ticktext=labels, autorange="reversed", showgrid=False, ticklabelstandoff=6
        ),
        barmode="stack",
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
    )
    remark = _("The chart shows the leading causes; the table has all.") if len(causes) > _CHARTED else ""
    found.charts.append(
        Chart(title, figure, remark, "tall" if len(shown) > 8 else "short" if len(shown) < 4 else "")
    )


def _label(cause: str) -> str:
    lines = textwrap.wrap(cause.replace("/", "/ "), 20, max_lines=2, placeholder="…")
    return "<br>".join(charts.text(line.replace("/ ", "/")) for line in lines)


def _add_survival(found: Report, result: Result, causes: list[str]) -> None:
    survival, age_title = result["survival"], with_unit(_("Age"), result["unit"])
    curves = [
        (_("Any cause"), survival["overall"]),
        *((cause, survival["by_cause"][cause]) for cause in causes),
    ]
    traces: list[dict[str, Any]] = []
    for place, ((name, curve), colour) in enumerate(zip(curves, [charts.INK, *charts.PALETTE], strict=False)):
        traces += band(
            survival["age"],
            curve["lower"],
            curve["upper"],
            name=charts.text(name if len(name) < 36 else name[:34] + "…"),
            legendgroup=str(place),
            line={"width": 1, "shape": "hv", "color": colour},
            fillcolor=f"rgba({', '.join(map(str, bytes.fromhex(colour[1:])))}, 0.25)",
            visible=place < 4 or "legendonly",
        )
    figure = charts.figure(
        traces,
        charts.axis(age_title),
        charts.axis(_("Chance of no failure yet"), tickformat=".0%", range=[0, 1.02]),
    )
    figure["layout"]["legend"]["tracegroupgap"] = 0
    remark = _(
        "Each band runs from the lower to the upper bound; a cause's band is for that cause acting alone. "
        "Click a name to show or hide it."
    )
    found.charts.append(Chart(_("Survival bounds"), figure, remark, "tall"))
    headings = [
        Heading(_("Cause"), str),
        Heading(age_title),
        Heading(_("Lower bound")),
        Heading(_("Upper bound")),
    ]
    rows = [
        (name, *point)
        for name, curve in curves
        for point in zip(survival["age"], curve["lower"], curve["upper"], strict=True)
    ]
    found.curves.append(Table(_("Survival bounds"), headings, rows))
