"""A plan as an Excel workbook."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from decision_support.assessment.terms import Terms, terms_of
from decision_support.planning import wording
from decision_support.planning.breakdown import breakdowns
from decision_support.planning.explaining import reason_for, why_it_differs
from decision_support.planning.figures import Figures
from decision_support.planning.freshness import changes_since
from decision_support.planning.models import Line, Plan, Project
from decision_support.planning.progress import state_of
from decision_support.planning.terms import is_outdated
from network.common.spreadsheets import Column, Sheet, xlsx_response

_WHOLE, _TENTHS, _FINE = "#,##0", "#,##0.0", "0.000"
_SECTION = ("code", "place", "length", "diameter", "age", "rank", "omega", "expected_damages")


def response(plan: Plan) -> HttpResponse:
    terms = terms_of(plan.scenario.network)
    sheets = [
        Sheet(
            _("The plan in brief"),
            [Column(_("Topic"), width=34), Column(_("In brief"), _WHOLE, 110)],
            _summary(plan),
        ),
        *([_projects(plan)] if plan.figures.projects else []),
        _replacements(plan),
        _years(plan.figures, terms),
        _curve(plan.figures, terms),
        _inspections(plan, terms),
        _pins(plan),
        *([_totals(plan), _cases(plan.figures)] if plan.figures.cases else []),
    ]
    return xlsx_response(sheets, f"{plan.scenario.network.name} - {plan.scenario.name}")


def _money(heading: str, figures: Figures) -> Column:
    return Column(f"{heading}, {figures.basis.currency}", _WHOLE, 18)


def _section_columns() -> list[Column]:
    return [
        Column(_("Section"), "@"),
        Column(_("Place"), "@", 36),
        Column(_("Length, m"), _TENTHS, 11),
        Column(_("Diameter, mm"), _WHOLE, 11),
        Column(_("Age, years"), _WHOLE, 10),
        Column(_("Rank in the list"), _WHOLE, 10),
        Column("ω", _FINE, 8),
        Column(_("Damages a year"), _FINE),
    ]


def _summary(plan: Plan) -> Iterator[tuple[str, Any]]:
    scenario, figures = plan.scenario, plan.figures
    yield _("Network"), scenario.network.name
    yield _("Scenario"), scenario.name
    yield _("Status"), wording.approval(scenario)
    yield _("Replacements"), f"{wording.goal(figures)} {wording.decision(figures)}".strip()
    yield _("What it buys"), f"{wording.benefit(figures)} {wording.likely_range(figures)}".strip()
    yield _("Diagnostics"), wording.inspections(figures)
    yield _("Proof"), wording.proof(figures)
    yield _("What the figures rest on"), f"{wording.basis(plan)} {wording.rules(figures)}".strip()
    yield _("Note"), scenario.note
    cautions = [
        *wording.cautions(figures),
        *wording.about_the_data(figures, scenario.network),
        changes_since(plan),
        is_outdated(plan) and _("The budgets or pins have changed since this plan was solved."),
    ]
    yield from ((_("Caution"), caution) for caution in cautions if caution)


def _projects(plan: Plan) -> Sheet:
    figures, codes = plan.figures, defaultdict(list)
    for project, code in plan.lines.filter(year__isnull=False).order_by("pk").values_list("project", "code"):
        codes[project].append(code)
    columns = [
        Column(_("No."), "0", 6),
        Column(_("Year"), "0", 8),
        Column(_("Project"), "@", 36),
        Column(_("District"), "@", 18),
        Column(_("Sections"), "@", 30),
        Column(_("Length, m"), _TENTHS, 11),
        _money(_("Cost"), figures),
        _money(_("Of it the job price"), figures),
        _money(_("Saving over the plan"), figures),
        Column(_("Damages avoided"), "0.00"),
        Column(_("Pays in every case")),
        Column(_("Status")),
        Column(_("Reason"), "@", 100),
    ]
    rows = (
        (
            *(each.number, each.year, str(each), each.district, ", ".join(codes[each.pk]), each.length),
            *(each.cost, each.job, each.saving, each.damages_avoided, _yes(each.firm)),
            str(state_of(each.year, each.done >= each.sections).label) if plan.scenario.approved_at else "",  # type: ignore[attr-defined]
            reason_for(each, figures.basis.currency, for_a_goal=bool(figures.aim)),
        )
        for each in Project.objects.filter(plan=plan).with_progress()
    )
    return Sheet(_("Projects"), columns, rows)


def _yes(flag: bool) -> str:
    return _("yes") if flag else ""


def _totals(plan: Plan) -> Sheet:
    columns = [
        Column(_("Topic")),
        Column(_("In brief"), "@", 30),
        Column(_("Sections"), _WHOLE),
        Column(_("Length, m"), _WHOLE),
        _money(_("Cost"), plan.figures),
        _money(_("Saving over the plan"), plan.figures),
    ]
    return Sheet(
        _("Totals"), columns, [(each.heading, *row) for each in breakdowns(plan) for row in each.rows]
    )


def _cases(figures: Figures) -> Sheet:
    columns = [
        Column(_("If instead"), width=40),
        Column(_("Sections replaced"), _WHOLE),
        _money(_("Spent on replacements"), figures),
        Column(_("Of this plan’s work it keeps"), "0%"),
        _money(_("Its saving"), figures),
        _money(_("This plan’s saving then"), figures),
    ]
    rows = [
        (
            wording.case_name(case, figures),
            case.sections,
            case.spend,
            case.shared,
            case.saving,
            case.saving_if_kept,
        )
        for case in figures.cases
    ]
    return Sheet(_("How firm the plan is"), columns, rows)


def _replacements(plan: Plan) -> Sheet:
    figures = plan.figures
    columns = [
        Column(_("Year"), "0", 8),
        *_section_columns(),
        _money(_("Cost"), figures),
        _money(_("Saving over the plan"), figures),
        Column(_("Done on")),
        Column(_("Pinned")),
        Column(_("Project"), "0", 9),
        Column(_("Street"), "@", 24),
        Column(_("Priority"), _WHOLE, 10),
        Column(_("Advised year"), "0"),
        Column(_("Due in every case")),
        Column(_("Why the years differ"), "@", 60),
    ]
    numbers: dict[int | None, int] = dict(plan.projects.values_list("pk", "number"))
    rows = (
        (
            *(getattr(line, name) for name in ("year", *_SECTION, "cost", "saving", "done_on")),
            *(_yes(line.pinned), numbers.get(line.project_id), line.street, line.priority),
            *(line.advised_year, _yes(line.firm), why_it_differs(line)),
        )
        for line in Line.objects.filter(plan=plan).replacements()
    )
    return Sheet(_("Replacements"), columns, rows)


def _years(figures: Figures, terms: Terms) -> Sheet:
    columns = [
        Column(_("Way of spending"), width=28),
        Column(_("Year"), "0", 8),
        _money(_("Budget"), figures),
        _money(_("Spent on replacements"), figures),
        _money(_("Yearly cost"), figures),
        Column(_("Expected damages"), _TENTHS),
        Column(terms.of_them_missed, _TENTHS),
        _money(_("Total cost"), figures),
    ]
    rows: list[tuple[Any, ...]] = []
    for name, course in figures.courses.items():
        label = str(wording.COURSE_NAMES[name])
        yearly = figures.budgets, course.spend, course.cost, course.damages, course.heating_season_damages
        rows += [(label, *values) for values in zip(figures.years, *yearly, strict=True)]
        rows.append((label, _("All years"), *map(sum, yearly), course.total_cost))
    return Sheet(_("Year by year"), columns, rows)


def _curve(figures: Figures, terms: Terms) -> Sheet:
    columns = [
        Column(_("Share of the budget"), "0%"),
        _money(_("Budget, all years"), figures),
        _money(_("Spent on replacements"), figures),
        _money(_("Total cost"), figures),
        _money(_("Saving"), figures),
        Column(_("Expected damages"), _TENTHS),
        Column(terms.of_them_missed, _TENTHS),
        Column(_("Gap, of the attainable saving"), "0.00%"),
    ]
    rows = [
        (
            point.share,
            point.share * sum(figures.budgets),
            point.spend,
            point.total_cost,
            figures.saving_of(point),
            point.damages,
            point.heating_season_damages,
            point.saving_gap,
        )
        for point in figures.curve
    ]
    return Sheet(_("Other budgets"), columns, rows)


def _inspections(plan: Plan, terms: Terms) -> Sheet:
    figures, names = plan.figures, terms.options
    columns = [
        *_section_columns(),
        _money(_("Cost of the survey"), figures),
        _money(_("Net saving"), figures),
        Column(_("Extension runs until"), "0"),
        Column(_("Diagnostics"), width=36),
        Column(_("Best with no budget"), width=36),
    ]
    lines = Line.objects.filter(plan=plan).inspections()
    rows = lines.values_list(
        *_SECTION, "survey_cost", "survey_saving", "extended_until", "method", "best_method"
    )
    return Sheet(_("Diagnostics"), columns, ((*row[:-2], names[row[-2]], names[row[-1]]) for row in rows))


def _pins(plan: Plan) -> Sheet:
    columns = [Column(_("Section"), "@"), Column(_("Replace in"), "0"), Column(_("Reason"), "@", 60)]
    reasons: dict[int | None, str] = dict(plan.scenario.pins.values_list("section", "reason"))
    pinned = Line.objects.filter(plan=plan, pinned=True).order_by("year", "rank")
    rows = [(line.code, line.year or _("Excluded"), reasons.get(line.section_id)) for line in pinned]
    for works in plan.scenario.street_pins.all():
        rows.append((f"{_('Street')}: {works.street}", works.year or _("Excluded"), works.reason))
    return Sheet(_("Pins"), columns, rows)
