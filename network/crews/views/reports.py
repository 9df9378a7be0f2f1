"""The planner's queue of damage reports, and each report's pages."""

from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from network.common.access import Ability, can, requires
from network.crews import placing
from network.crews.forms import ReportForm
from network.crews.models import STATUSES, WAITING, DamageReport
from network.history.editing import delete_page, edit_page
from network.history.record import EditConflict
from network.history.versions import differences
from network.pipes.current import open_network
from network.pipes.models import Damage
from network.pipes.photos import photo_response
from network.pipes.placing import twins_of
from network.pipes.views.choosing import SectionChoice, choices_around
from network.pipes.views.done import say_done

PAGE = 30
SHOWN_APART = ("network", "date", "date_precision", "photos", "damage", "dismissed")


@requires(Ability.READ)
def queue(request: HttpRequest, network_id: int) -> HttpResponse:
    network, status = open_network(request, network_id), request.GET.get("status", "")
    status = status if status in STATUSES else "waiting"
    counts = network.damage_reports.aggregate(
        **{f"{x}_count": Count("pk", filter=q) for x, (_label, q) in STATUSES.items()}
    )
    rows = network.damage_reports.filter(STATUSES[status][1]).select_related("created_by", "damage__section")
    context = {
        "network": network,
        "status": status,
        "waiting": counts["waiting_count"],
        "tabs": [(x, label, counts[f"{x}_count"]) for x, (label, _rows) in STATUSES.items()],
        "page": Paginator(rows, PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "crews/queue.html", context)


class Decision(SectionChoice):
    """A section to place it on, with the answer about its like damages; or else a reason to dismiss it."""

    version = forms.IntegerField(required=False)
    same_as = forms.IntegerField(required=False)
    different = forms.BooleanField(required=False)
    reason = forms.CharField(required=False, max_length=300)


@requires(Ability.READ, to_change=Ability.PLAN)
def show(request: HttpRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(DamageReport, pk=pk)
    network = open_network(request, report.network_id)
    form = Decision(network, request.POST if request.method == "POST" else None)
    form.fields["section"].required = "reason" not in request.POST
    context: dict[str, Any] = {
        "network": network,
        "report": report,
        "form": form,
        "values": differences(DamageReport, None, report, without=SHOWN_APART),
        "changeable": not report.damage_id and report.may_be_changed_by(request.user),
    }
    if form.is_valid():
        section, entered = form.cleaned_data["section"], form.cleaned_data
        if section and not (entered["different"] or entered["same_as"]):
            context["twins"] = _twins(report, section)
        if not context.get("twins") and (done := _decide(report, form)):
            say_done(request, done)
            following = network.damage_reports.filter(WAITING)
            older = following.filter(date__lte=report.date).exclude(date=report.date, pk__gt=report.pk)
            return redirect(older.first() or following.first() or reverse("crews:reports", args=[network.pk]))
    if not report.damage_id and can(request.user, Ability.PLAN):
        context |= {"deciding": True, **_candidates(report, request.GET.get("q", "")[:200])}
    return render(request, "crews/report.html", context)


def _twins(report: DamageReport, section: Any) -> list[Damage]:
    """Damages of about that date on the section, and the one that has its act number."""
    same_act = report.network.damages.filter(code=report.code) if report.code else ()
    return list(dict.fromkeys([*same_act, *twins_of(section, report.date)]))


def _decide(report: DamageReport, form: Decision) -> str:
    """What was done, in words; or nothing, and the form says why."""
    entered = form.cleaned_data
    try:
        if not entered["section"]:
            placing.dismiss(report, entered["reason"], entered["version"])
            return _("The report of %(date)s is dismissed.") % {"date": report.date_shown}
        if entered["same_as"]:
            same = get_object_or_404(report.network.damages, pk=entered["same_as"])
            damage = placing.join(report, same, entered["version"])
        else:
            damage = placing.place(report, entered["section"], version=entered["version"])
    except forms.ValidationError as error:
        form.add_error(None, error.messages)
    except EditConflict as conflict:
        form.add_error(None, str(conflict))
    else:
        text = _("The damage of %(date)s is on section %(code)s.")
        return " ".join([text % {"date": damage.date_shown, "code": damage.section.code}, *damage.warnings])
    return ""


def _candidates(report: DamageReport, query: str) -> dict[str, Any]:
    around = {} if query else choices_around(report.network, report.longitude, report.latitude, report.date)
    if around.get("choices"):
        return around
    named = placing.sections_named_in(report.network, query or report.place)
    return {"choices": [{"section": section} for section in named], "query": query or report.place}


@requires(Ability.RECORD)
def add(request: HttpRequest, network_id: int) -> HttpResponse:
    network = open_network(request, network_id)
    return edit_page(
        request,
        ReportForm,
        DamageReport(network=network),
        back=reverse("crews:reports", args=[network_id]),
        then=DamageReport.get_absolute_url,
        template="crews/report_edit.html",
        network=network,
        heading=_("Report a damage whose section is not known"),
    )


@requires(Ability.RECORD)
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(DamageReport, pk=pk)
    return edit_page(
        request,
        ReportForm,
        report,
        back=report.get_absolute_url(),
        template="crews/report_edit.html",
        network=open_network(request, report.network_id),
        delete_url=reverse("crews:report_delete", args=[pk]),
    )


@requires(Ability.RECORD)
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    report = get_object_or_404(DamageReport, pk=pk)
    network = open_network(request, report.network_id)
    return delete_page(request, report, back=reverse("crews:reports", args=[network.pk]), network=network)


@requires(Ability.READ)
def photo(request: HttpRequest, pk: int) -> FileResponse:
    return photo_response(get_object_or_404(DamageReport, pk=pk).photos, request.GET.get("n", "1"))
