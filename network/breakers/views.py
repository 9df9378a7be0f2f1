"""The register, the log and the types, with the pages that add, edit and delete each."""

from typing import Any

from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django_tables2 import RequestConfig

from network.breakers.filters import BreakerFilter, LogFilter
from network.breakers.forms import BreakerForm, BreakerTypeForm, LogEntryForm
from network.breakers.models import Breaker, BreakerType, EntryKind, LogEntry
from network.breakers.tables import LogTable, RegisterTable
from network.common.access import Ability, requires
from network.history.editing import delete_page, edit_page


def _list_page(request: HttpRequest, template: str, filters: Any, table_class: Any) -> HttpResponse:
    table = table_class(filters.qs)
    RequestConfig(request, paginate={"per_page": 50}).configure(table)
    simulated = Breaker.objects.filter(simulated=True).exists()
    return render(request, template, {"filters": filters, "table": table, "simulated": simulated})


@requires(Ability.READ)
def register(request: HttpRequest) -> HttpResponse:
    filters = BreakerFilter(request.GET, Breaker.objects.select_related("type"))
    return _list_page(request, "breakers/register.html", filters, RegisterTable)


@requires(Ability.READ)
def log(request: HttpRequest) -> HttpResponse:
    filters = LogFilter(request.GET, LogEntry.objects.select_related("breaker__type", "created_by"))
    return _list_page(request, "breakers/log.html", filters, LogTable)


@requires(Ability.READ)
def types(request: HttpRequest) -> HttpResponse:
    counted = BreakerType.objects.annotate(fleet=Count("breakers")).order_by("name")
    return render(request, "breakers/types.html", {"types": counted})


@requires(Ability.PLAN)
def edit_type(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    kind = BreakerType() if pk is None else get_object_or_404(BreakerType, pk=pk)
    delete_url = pk and reverse("breakers:delete_type", args=[pk])
    return edit_page(request, BreakerTypeForm, kind, back=reverse("breakers:types"), delete_url=delete_url)


@requires(Ability.PLAN)
def delete_type(request: HttpRequest, pk: int) -> HttpResponse:
    return delete_page(request, get_object_or_404(BreakerType, pk=pk), back=reverse("breakers:types"))


@requires(Ability.PLAN)
def edit_breaker(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    breaker = Breaker() if pk is None else get_object_or_404(Breaker, pk=pk)
    return edit_page(
        request,
        BreakerForm,
        breaker,
        back=breaker.get_absolute_url() if pk else reverse("breakers:register"),
        then=lambda stored: stored.get_absolute_url(),
        delete_url=pk and reverse("breakers:delete_breaker", args=[pk]),
    )


@requires(Ability.PLAN)
def delete_breaker(request: HttpRequest, pk: int) -> HttpResponse:
    return delete_page(request, get_object_or_404(Breaker, pk=pk), back=reverse("breakers:register"))


@requires(Ability.RECORD)
def add_entry(request: HttpRequest, pk: int) -> HttpResponse:
    kind = request.GET.get("kind", EntryKind.INTERRUPTION)
    if kind not in EntryKind.values:
        raise Http404
    breaker = get_object_or_404(Breaker, pk=pk)
    return _entry_page(request, LogEntry(breaker=breaker, kind=kind, date=timezone.localdate()))


@requires(Ability.RECORD)
def edit_entry(request: HttpRequest, pk: int) -> HttpResponse:
    entry = get_object_or_404(LogEntry, pk=pk)
    return _entry_page(request, entry, delete_url=reverse("breakers:delete_entry", args=[pk]))


def _entry_page(request: HttpRequest, entry: LogEntry, **context: Any) -> HttpResponse:
    intros: dict[str, str] = {
        EntryKind.INTERRUPTION: _("Enter the current that was broken, in kiloamperes."),
        EntryKind.OPERATION: _("Enter the operations since the last such entry, not the counter's reading."),
        EntryKind.OVERHAUL: _("An overhaul sets both wears to 0. If some wear remains, enter it."),
        EntryKind.ESTIMATE: _("The wear that you enter replaces the computed one from this date on."),
    }
    heading = f"{entry.breaker}: {entry.get_kind_display().lower()}"
    back = entry.get_absolute_url()
    return edit_page(
        request, LogEntryForm, entry, back=back, heading=heading, intro=intros[entry.kind], **context
    )


@requires(Ability.RECORD)
def delete_entry(request: HttpRequest, pk: int) -> HttpResponse:
    entry = get_object_or_404(LogEntry, pk=pk)
    return delete_page(request, entry, back=entry.get_absolute_url())
