from bisect import bisect_left
from itertools import accumulate
from typing import Any

from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.studies.analyses.results import Result
from decision_support.studies.reports.report import Chart, Heading, Report, Table, band, duration
from network.common.figures import number, percent, rounded, trimmed

_SHOWN_AGES = (10, 25, 50, 75, 100)
_STEP_SHAPE = 1.15
_HOPELESS = 0.001


def _chance(share: float) -> str:
    """Never a rounded certainty."""
    if share < _HOPELESS:
        return "< " + percent(_HOPELESS, 1)
    return "> " + percent(0.9999, 2) if share > 0.9999 else percent(share, 2 if share > 0.9 else 1)


def report(result: Result) -> Report:
    bins = result["bins"]
    facts = {"failures": number(result["failures"]), "exposure": rounded(result["exposure"])}
    found = Report(
        _conclusion(result), [_("Failures: %(failures)s, in %(exposure)s km-years of service.") % facts]
    )
    found.charts += [_hazard_chart(result), _exposure_chart(bins)]
    if result["bin_width"] > (result["settings"].get("bin_width") or 1):
        text = _("Many ages have no failure, so ages are grouped in bins of %s.")
        found.reading.append(text % duration(result["bin_width"], "years"))
    if result["settings"].get("knee") and result["suggested_knee"]:
        text = _("The knee was set at age %(knee)s; the data suggest %(suggested)s.")
        found.reading.append(
            text % {"knee": result["settings"]["knee"], "suggested": result["suggested_knee"]}
        )
    if result["reliability"]:
        _add_reliability(found, result)
    if wear := result["wear_out"]:
        if wear["median"]["shape"] < _STEP_SHAPE:
            text = _(
                "The hazard steps up at the knee more than it climbs. That may reflect how the older "
                "pipes were made, and not their age."
            )
            found.cautions.append(text)
        headings = [
            Heading(_("Curve"), str),
            *map(Heading, [_("λ, per km a year"), _("Knee, years"), _("α, years"), "β"]),
        ]
        names = {"median": _("Median"), "lower": _("Quantile 0.1"), "upper": _("Quantile 0.9")}
        rows = [
            (
                name,
                wear[key]["rate"],
                wear[key]["knee"],
                wear[key]["scale"],
                wear[key]["scale"] and wear[key]["shape"],
            )
            for key, name in names.items()
        ]
        remark = _(
            "For 1 km: h(t) = λ + (β/α)·((t − knee)/α)^(β−1) after the knee. A dash means no wear-out."
        )
        found.tables.append(Table(_("Model"), headings, rows, remark))
    titles = [
        _("Age above"),
        _("Age up to"),
        _("Failures"),
        _("Exposure, km-years"),
        _("Failures per km a year"),
    ]
    columns = (bins[name] for name in ("start", "end", "failures", "exposure", "hazard"))
    found.curves.append(Table(_("Hazard by age"), [*map(Heading, titles)], list(zip(*columns, strict=True))))
    found.curves.append(_curve_table(_("Fitted hazard"), result["hazard"]))
    return found


def _old_age(bins: dict[str, list[Any]], knee: int) -> int:
    """An age to quote: late in the wear-out, but short of the oldest, which rest on very little pipe."""
    late = [
        (end, exposure) for end, exposure in zip(bins["end"], bins["exposure"], strict=True) if end > knee
    ]
    ends, exposures = zip(*late, strict=True)
    return int(ends[bisect_left(list(accumulate(exposures)), 0.9 * sum(exposures))])


def _conclusion(result: Result) -> str:
    facts = {"rate": rounded(1000 * result["rate"])}
    if wear := result["wear_out"]:
        age = _old_age(result["bins"], wear["median"]["knee"])
        text = _(
            "Wear-out sets in at about age %(knee)s. Until then there are %(rate)s failures a year per "
            "1,000 km; by age %(age)s, %(later)s."
        )
        later = rounded(1000 * result["hazard"]["median"][age])
        return text % {**facts, "knee": number(wear["median"]["knee"]), "age": age, "later": later}
    if not result["failures"]:
        return _("No failure is on record, so no hazard can be estimated.")
    texts = {
        "no_wear_out": _(
            "The data show no wear-out. Over all ages there are %(rate)s failures a year per 1,000 km."
        ),
        "few_failures": _(
            "The failures are too few or too bunched to tell whether there is wear-out. On average there are "
            "%(rate)s a year per 1,000 km."
        ),
        "few_ages": _(
            "The ages observed span too little to tell whether there is wear-out. On average there are "
            "%(rate)s failures a year per 1,000 km."
        ),
    }
    if result["finding"] == "no_wear_out" and result["settings"].get("knee"):
        return (
            _(
                "The data show no wear-out from that knee. Over all ages there are %(rate)s failures "
                "a year per 1,000 km."
            )
            % facts
        )
    return texts[result["finding"]] % facts


def _add_reliability(found: Report, result: Result) -> None:
    curve, oldest = result["reliability"], result["bins"]["end"][-1]
    facts = {
        "length": trimmed(result["segment_length"]),
        **{name: _chance(curve[name][-1]) for name in ("median", "lower", "upper")},
    }
    title = _("Reliability of %(length)s m") % facts
    headings = [Heading(_("Age, years")), Heading(_("Chance of no failure yet"), _chance)]
    traces: list[dict[str, Any]] = []
    if result["wear_out"]:
        text = _(
            "The chance that %(length)s m of pipe serves 100 years with no failure is %(median)s "
            "(band: %(lower)s to %(upper)s)."
        )
        headings += [Heading(_("Lower bound"), _chance), Heading(_("Upper bound"), _chance)]
        traces += band(
            curve["age"],
            curve["lower"],
            curve["upper"],
            name=_("Quantiles 0.1 to 0.9"),
            fillcolor=charts.BAND,
        )
    else:
        text = _(
            "If that rate held, the chance that %(length)s m of pipe serves 100 years with no "
            "failure would be %(median)s."
        )
    if curve["upper"][-1] < _HOPELESS:
        text = _("%(length)s m of pipe has almost no chance of serving 100 years with no failure.")
    found.reading.append(text % facts)
    if halved := next(
        (age for age, left in zip(curve["age"], curve["median"], strict=True) if left <= 0.5), None
    ):
        found.reading.append(_("Half of such segments have had a failure by age %s.") % number(halved))
    traces.append(
        {"x": curve["age"], "y": curve["median"], "name": _("Model"), "line": {"color": charts.BLUE}}
    )
    figure = charts.figure(
        traces, charts.axis(_("Age, years")), charts.axis(_("Chance of no failure yet"), tickformat=".3~%")
    )
    remark = _(
        "The band shows how widely the hazard scatters after the knee. It is not a confidence interval."
    )
    found.charts.append(Chart(title, figure, remark if result["wear_out"] else ""))
    rows = [
        [curve[name][age] for name in ("age", "median", "lower", "upper")[: len(headings)]]
        for age in _SHOWN_AGES
    ]
    found.tables.append(Table(title, headings, rows))
    found.curves.append(_curve_table(_("Reliability by year"), curve))
    if result["finding"] == "few_failures":
        found.cautions.append(_("With failures this sparse, the rate and the reliability are only rough."))
    if youngest := result["bins"]["start"][0]:
        found.cautions.append(
            _("No pipe was observed before age %s: the hazard until then is assumed.") % youngest
        )
    if oldest < curve["age"][-1]:
        found.cautions.append(
            _("No pipe was observed beyond age %s: later figures are extrapolated.") % oldest
        )


def _curve_table(title: str, curve: dict[str, list[float]]) -> Table:
    headings = [*map(Heading, [_("Age, years"), _("Model"), _("Lower bound"), _("Upper bound")])]
    return Table(
        title,
        headings,
        list(zip(*(curve[name] for name in ("age", "median", "lower", "upper")), strict=True)),
    )


def _middles(bins: dict[str, list[float]]) -> list[float]:
    return [(start + end) / 2 for start, end in zip(bins["start"], bins["end"], strict=True)]


def _hazard_chart(result: Result) -> Chart:
    bins, wear, oldest = result["bins"], result["wear_out"], result["bins"]["end"][-1]
    ages = result["hazard"]["age"][: oldest + 1]
    median, lower, upper = (
        [1000 * h for h in result["hazard"][name][: oldest + 1]] for name in ("median", "lower", "upper")
    )
    observed, most = [1000 * hazard for hazard in bins["hazard"]], max(bins["exposure"])
    sizes = [4 + 8 * (exposure / most) ** 0.5 for exposure in bins["exposure"]]
    traces = band(ages, lower, upper, name=_("Quantiles 0.1 to 0.9"), fillcolor=charts.BAND) if wear else []
    traces += [
        {"x": ages, "y": median, "mode": "lines", "name": _("Model"), "line": {"color": charts.BLUE}},
        {
            "x": _middles(bins),
            "y": observed,
            "mode": "markers",
            "name": _("Observed"),
            "marker": {"color": charts.RED, "size": sizes},
        },
    ]
    knee = {}
    if wear:
        at = wear["median"]["knee"]
        line = {"dash": "dot", "color": charts.GREY}
        knee = {
            "shapes": [{"type": "line", "x0": at, "x1": at, "yref": "paper", "y0": 0, "y1": 1, "line": line}],
            "annotations": [
                {
                    "x": at,
                    "y": 1,
                    "yref": "paper",
                    "text": _("Knee"),
                    "showarrow": False,
                    "xanchor": "left" if at < oldest / 2 else "right",
                }
            ],
        }
    # A few old metres with one failure must not flatten all the rest.
    solid = [h for h, exposure in zip(observed, bins["exposure"], strict=True) if exposure > most / 100]
    top = 1.08 * min(max(observed), 3 * max(solid) or max(observed)) or 1
    remark = _("Larger points rest on more pipe. Ages never observed have no point.")
    if max(observed) > top:
        remark += " " + _("Some points that rest on very little pipe lie above the chart.")
    y = charts.axis(_("Failures a year per 1,000 km"), range=[-top / 30, top])
    figure = charts.figure(traces, charts.axis(_("Age, years"), range=[0, oldest]), y, **knee)
    return Chart(_("Hazard by age"), figure, remark)


def _exposure_chart(bins: dict[str, list[float]]) -> Chart:
    widths = [end - start for start, end in zip(bins["start"], bins["end"], strict=True)]
    bars = {
        "type": "bar",
        "x": _middles(bins),
        "y": [exposure / width for exposure, width in zip(bins["exposure"], widths, strict=True)],
        "width": [0.9 * width for width in widths],
        "marker": {"color": charts.GREY},
    }
    figure = charts.figure(
        [bars], charts.axis(_("Age, years"), range=[0, bins["end"][-1]]), charts.axis(_("km-years"))
    )
    return Chart(_("Exposure at each year of age"), figure, size="short")
