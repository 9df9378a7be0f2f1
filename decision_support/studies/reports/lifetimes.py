import math
from typing import Any

from django.utils.translation import gettext as _

from decision_support import charts
from decision_support.studies.analyses.results import Result
from decision_support.studies.reports.correction import add_correction
from decision_support.studies.reports.report import Chart, Heading, Report, Table, duration, with_unit
from network.common.figures import number, percent, rounded

_PLOT_SHARES = (1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.03, 0.1, 0.2, 0.5, 0.8, 0.95, 0.999)


def report(result: Result) -> Report:
    found = Report(_conclusion(result))
    counts = {name: number(result[name]) for name in ("observations", "failures", "late_entries")}
    found.reading.append(
        _("Units: %(observations)s. Failures: %(failures)s. Watched from a later age: %(late_entries)s.")
        % counts
    )
    if found_later := result.get("between_inspections"):
        found.reading.append(
            _("Failures known only to lie between two inspections: %s.") % number(found_later)
        )
    found.tables.append(_estimates(result))
    if result.get("by_cause"):
        _add_causes(found, result)
    if result["settings"].get("shape") and result["weibull"]:
        _warn_of_fixed_shape(found, result)
    if result["failures"]:
        _add_probability_plot(found, result)
    if weibull := result["weibull"]:
        if weibull["median_life"] > result["longest_time"]:
            text = _("No unit was watched beyond %s: longer lives are extrapolated.")
            found.cautions.append(text % duration(result["longest_time"], result["unit"]))
    elif result["failures"]:
        reasons = {
            "few_failures": _("No Weibull law is fitted: its shape needs at least three failures."),
            "bunched_failures": _(
                "No Weibull law is fitted: the failures lie too close together to show a shape."
            ),
            "no_maximum": _("No Weibull law is fitted: no believable shape suits these data."),
        }
        found.cautions.append(reasons[result["no_weibull"]])
    if result["preventive"]:
        _add_preventive(found, result)
    elif result["settings"].get("failure_cost"):
        doubt = _("Replacing early may pay or may not: wear-out is not proven, and not ruled out.")
        found.reading.insert(0, f"{doubt} {found.conclusion}" if weibull else found.conclusion)
        found.conclusion = _("These data support no advice on when to replace.")
    if result["correction"] or result["no_correction"]:
        add_correction(found, result, ageing=bool(weibull and _ageing(weibull)))
    if not result["unit"]:
        found.reading.append(_("Times are in the file's own unit."))
    return found


def _ageing(weibull: dict[str, Any]) -> int:
    """1 where the hazard surely rises with age, -1 where it surely falls."""
    interval = weibull["shape_interval"]
    return 1 if interval["lower"] > 1 else -1 if (interval["upper"] or math.inf) < 1 else 0


def _conclusion(result: Result) -> str:
    exponential, weibull, unit = result["exponential"], result["weibull"], result["unit"]
    rates = exponential["rate_interval"]
    mean = {"shortest": duration(1 / rates["upper"], unit)}
    if not result["failures"]:
        return (
            _("No unit has failed. If the failure rate is constant, the mean life is at least %(shortest)s.")
            % mean
        )
    if weibull and (_ageing(weibull) or result["settings"].get("shape")):
        lives = {"tenth": duration(weibull["b10_life"], unit), "half": duration(weibull["median_life"], unit)}
        if result["settings"].get("shape"):
            text = _(
                "If the shape is %(shape)s, a tenth of the units fail by age %(tenth)s, and half by %(half)s."
            )
            return text % (lives | {"shape": rounded(weibull["shape"])})
        if _ageing(weibull) > 0:
            return _("These units wear out: a tenth fail by age %(tenth)s, and half by %(half)s.") % lives
        return (
            _("These units fail less often as they age: a tenth fail by age %(tenth)s, and half by %(half)s.")
            % lives
        )
    mean |= {"mean": duration(exponential["mean_life"], unit), "longest": duration(1 / rates["lower"], unit)}
    text = _(
        "At a constant failure rate the mean life is %(mean)s, likely between %(shortest)s and %(longest)s."
    )
    age = _("The data do not show that age matters.") if weibull else _("Whether age matters cannot be told.")
    return f"{age} {text % mean}"


def _estimates(result: Result) -> Table:
    exponential, weibull, unit = result["exponential"], result["weibull"], result["unit"]
    rates = exponential["rate_interval"]
    per = {"years": _("per year"), "months": _("per month"), "days": _("per day"), "hours": _("per hour")}
    suffix = f", {per[unit]}" if unit else ""
    longest = 1 / rates["lower"] if rates["lower"] else None
    rows: list[tuple[Any, ...]] = []
    if weibull:
        for name, label in (("shape", _("Weibull shape")), ("scale", with_unit(_("Weibull scale"), unit))):
            rows.append(
                (label, weibull[name], *(weibull[f"{name}_interval"][end] for end in ("lower", "upper")))
            )
        rows.append((with_unit(_("Weibull mean life"), unit), weibull["mean_life"], None, None))
    rows += [
        (_("Exponential rate") + suffix, exponential["rate"], rates["lower"], rates["upper"]),
        (_("Rate by (failures − 1) / total time") + suffix, exponential["unbiased_rate"], None, None),
        (with_unit(_("Exponential mean life"), unit), exponential["mean_life"], 1 / rates["upper"], longest),
    ]
    if result["correction"]:
        rows.append((_("Corrected rate") + suffix, result["correction"]["rate"], None, None))
    titles = (_("Estimate"), _("Lower bound"), _("Upper bound"))
    headings = [
        Heading(_("Parameter"), str),
        *(Heading(title, lambda value: rounded(value, 4)) for title in titles),
    ]
    return Table(
        _("Estimates"), headings, rows, _("The bounds are those of 95 per cent confidence intervals.")
    )


def _warn_of_fixed_shape(found: Report, result: Result) -> None:
    found.cautions.append(_("The shape is your assumption. The scale and any advice are only as good as it."))
    free = result["free_shape"]
    if free and not free["lower"] <= result["settings"]["shape"] <= (free["upper"] or math.inf):
        text = _("The data speak against that shape: they put it between %(lower)s and %(upper)s.")
        found.cautions.append(text % {end: rounded(value) for end, value in free.items()})


def _add_causes(found: Report, result: Result) -> None:
    trends = {1: _("rises with age"), 0: _("cannot be told"), -1: _("falls with age")}
    assumed = result["settings"].get("shape")
    rows = []
    for cause, fit in result["by_cause"].items():
        trend = trends[0] if not fit["shape"] else _("as assumed") if assumed else trends[_ageing(fit)]
        rows.append((cause, fit["failures"], fit["shape"], fit["scale"], fit.get("b10_life"), trend))
    headings = [
        Heading(_("Cause"), str),
        Heading(_("Failures"), number),
        *(
            Heading(title, lambda value: rounded(value, 4))
            for title in (
                _("Weibull shape"),
                with_unit(_("Weibull scale"), result["unit"]),
                with_unit(_("A tenth fail by"), result["unit"]),
            )
        ),
        Heading(_("Risk of failure"), str),
    ]
    remark = _(
        "Each cause as if it acted alone: failures of the others count as units withdrawn at that age."
    )
    found.tables.append(Table(_("Fits by cause"), headings, rows, remark))


def _add_probability_plot(found: Report, result: Result) -> None:
    times, hazards = result["probability_plot"]["time"], result["probability_plot"]["cumulative_hazard"]
    shares = [-math.expm1(-hazard) for hazard in hazards]
    ends = [times[0] / 1.3, times[-1] * 1.3]
    line = {"x": ends, "mode": "lines", "hoverinfo": "skip"}
    traces = [
        {"x": times, "y": hazards, "mode": "markers", "name": _("Observed"), "marker": {"color": charts.RED}}
        | {"customdata": shares, "hovertemplate": "%{x:,.4~r}: %{customdata:.2%}<extra></extra>"},
        line
        | {"y": [result["exponential"]["rate"] * end for end in ends], "name": _("Exponential")}
        | {"line": {"color": charts.GREY, "dash": "dash"}},
    ]
    if weibull := result["weibull"]:
        fitted = [(end / weibull["scale"]) ** weibull["shape"] for end in ends]
        traces.append(line | {"y": fitted, "name": _("Weibull"), "line": {"color": charts.BLUE}})
    y = charts.axis(
        _("Share failed"),
        type="log",
        range=[math.log10(hazards[0] / 2), math.log10(hazards[-1] * 2)],
        tickvals=[-math.log1p(-share) for share in _PLOT_SHARES],
        ticktext=[rounded(100 * share) + "%" for share in _PLOT_SHARES],
    )
    age = with_unit(_("Age"), result["unit"])
    remark = _("A law suits the data if the points follow its line.")
    found.charts.append(
        Chart(_("Probability plot"), charts.figure(traces, charts.log_axis(age, *ends), y), remark)
    )
    found.curves.append(
        Table(
            _("Probability plot"),
            [Heading(age), Heading(_("Share failed"))],
            list(zip(times, shares, strict=True)),
        )
    )


def _add_preventive(found: Report, result: Result) -> None:
    """The decision takes the lead, and the law becomes its evidence."""
    policy, unit = result["preventive"], result["unit"]
    found.reading.insert(0, found.conclusion)
    curve, unplanned = policy["curve"], policy["run_to_failure_rate"]
    traces = [
        {
            "x": curve["interval"],
            "y": curve["cost_rate"],
            "name": _("Preventive replacement"),
            "line": {"color": charts.BLUE},
        },
        {"x": [0, curve["interval"][-1]], "y": [unplanned] * 2, "mode": "lines", "name": _("Run to failure")}
        | {"line": {"color": charts.GREY, "dash": "dash"}},
    ]
    rows = [(_("Run to failure"), None, unplanned)]
    if policy["interval"]:
        text = _("Replace at age %(interval)s: that costs %(saving)s less than running to failure.")
        if not _ageing(result["weibull"]):
            text = _(
                "Replacing at age %(interval)s may save %(saving)s against running to failure, or "
                "nothing: wear-out is not proven."
            )
        found.conclusion = text % {
            "interval": duration(policy["interval"], unit),
            "saving": percent(policy["saving"], 1),
        }
        rows.append((_("Preventive replacement"), policy["interval"], policy["cost_rate"]))
        best = {
            "x": [policy["interval"]],
            "y": [policy["cost_rate"]],
            "mode": "markers",
            "name": _("Best interval"),
        }
        traces.append(best | {"marker": {"color": charts.RED, "size": 11, "symbol": "diamond"}})
        if policy["interval"] > result["longest_time"]:
            found.cautions.append(_("The interval is longer than any unit was watched."))
    else:
        found.conclusion = {
            "no_ageing": _("Run to failure: nothing shows that an old unit fails more often than a new one."),
            "planned_not_cheaper": _("Run to failure: a planned replacement costs no less than a failure."),
            "no_saving": _("Run to failure: the wear is too slight for early replacement to pay."),
        }[policy["reason"]]
    age = with_unit(_("Age at replacement"), unit)
    costs = {
        "years": _("Cost a year"),
        "months": _("Cost a month"),
        "days": _("Cost a day"),
        "hours": _("Cost an hour"),
    }
    cost = costs.get(unit, _("Cost per unit of time"))
    top = max(2 * min(curve["cost_rate"]), 1.4 * unplanned)
    found.charts.insert(
        0, Chart(_("Cost curve"), charts.figure(traces, charts.axis(age), charts.axis(cost, range=[0, top])))
    )
    found.tables.insert(
        0, Table(_("Policies"), [Heading(_("Policy"), str), Heading(age), Heading(cost)], rows)
    )
    found.curves.append(
        Table(
            _("Cost curve"),
            [Heading(age), Heading(cost)],
            list(zip(curve["interval"], curve["cost_rate"], strict=True)),
        )
    )
