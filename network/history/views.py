"""Who changed what and when, and the way back."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Page, Paginator
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from network.common.access import Ability, requires
from network.common.filters import rows_passing
from network.common.reach import Reach, present_reach, reaching
from network.history import jobs
from network.history.deletion import Refused
from network.history.filters import ChangeFilter
from network.history.models import ChangeSet
from network.history.record import Record, past_versions, record_models, visible_versions
from network.history.summaries import Summary, summarise
from network.history.undo import may_undo, undo
from network.history.versions import Revision, revisions, title_of
from network.jobs.models import Job, Status
from network.jobs.running import start_job

PAGE = 30


def _change_sets() -> QuerySet[ChangeSet]:
    standing_undo = ChangeSet.objects.filter(undoes=OuterRef("pk"), undone_by=None)
    rows = ChangeSet.objects.select_related("user", "undoes").annotate(undone=Exists(standing_undo))
    reach = present_reach()
    if reach.places is None:
        return rows
    # One that touched no record, such as the deletion of a study, tells no network and is its author's alone.
    touches, touches_nothing = Q(), Q(user=reach.user.pk)
    for model in record_models():
        touches |= Q(Exists(visible_versions(model).filter(change_set=OuterRef("pk"))))
        touches_nothing &= ~Q(Exists(past_versions(model).filter(change_set=OuterRef("pk"))))
    return rows.filter(touches | touches_nothing)


def _summary(pk: UUID) -> Summary:
    return summarise([get_object_or_404(_change_sets(), pk=pk)])[0]


def _paged(
    request: HttpRequest, model: type[Record], versions: QuerySet[Any]
) -> tuple[Page[Any], list[Revision]]:
    page = Paginator(versions.values_list("pk", flat=True), PAGE).get_page(request.GET.get("page"))
    return page, revisions(model, versions.filter(pk__in=list(page)), slice(None))


@requires(Ability.READ)
def index(request: HttpRequest) -> HttpResponse:
    chosen = ChangeFilter(request.GET, _change_sets())
    page = Paginator(rows_passing(chosen), PAGE).get_page(request.GET.get("page"))
    context = {"form": chosen.form, "page": page, "summaries": summarise(list(page))}
    return render(request, "history/index.html", context)


@requires(Ability.READ)
def change(request: HttpRequest, pk: UUID) -> HttpResponse:
    """One action, with its records one kind at a time."""
    summary = _summary(pk)
    context: dict[str, Any] = {"summary": summary, "may_undo": may_undo(request.user, summary.changes)}
    asked = (request.GET.get("kind"), request.GET.get("action"))
    tally = min(summary.tallies, key=lambda x: (x.label, x.action) != asked, default=None)
    if tally and not summary.revisions:
        context["shown"] = tally
        if issubclass(tally.model, Record):
            versions = visible_versions(tally.model).filter(change_set=pk, history_type=tally.action)
            context["page"], summary.revisions = _paged(request, tally.model, versions.order_by("id", "pk"))
    return render(request, "history/change.html", context)


@requires(Ability.READ)
def record(request: HttpRequest, label: str, pk: int) -> HttpResponse:
    """Every version of one record, which may have been deleted."""
    model = next((x for x in record_models() if x._meta.label_lower == label), None)
    if model is None:
        raise Http404
    live = model._default_manager.filter(pk=pk).first()
    versions = visible_versions(model).filter(id=pk).order_by("-history_date", "-pk")
    page, found = _paged(request, model, versions)
    if not (live or found):
        raise Http404
    context = {
        "title": title_of(live) if live else found[0].title,
        "live": live,
        "page": page,
        "revisions": found,
    }
    return render(request, "history/record.html", context)


@requires(Ability.RECORD)
def undo_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    with reaching(Reach(request.user)):
        summary, problem = _summary(pk), ""
    if not may_undo(request.user, summary.changes):
        raise PermissionDenied
    if request.method == "POST":
        if summary.size > jobs.LARGE:
            return redirect("history:job", start_job(jobs.undoing, {"change_set": str(pk)}, request.user).pk)
        try:
            undone = undo(summary.changes, request.user)
        except Refused as refusal:
            problem = str(refusal)
        else:
            messages.success(request, _("Undone."))
            return redirect(undone)
    return render(request, "history/undo.html", {"summary": summary, "problem": problem})


@requires(Ability.READ)
def job(request: HttpRequest, pk: int) -> HttpResponse:
    """The progress of a large deletion or undo, and then what it did."""
    found = get_object_or_404(Job, pk=pk, kind__in=[jobs.deleting.name, jobs.undoing.name])
    if found.status != Status.DONE:
        return render(request, "history/job.html", {"job": found})
    return redirect("history:change", found.result) if found.result else redirect("history:index")
