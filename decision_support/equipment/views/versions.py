"""A type's model: its versions, the editor, clustering, tuning and activation."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from decision_support.equipment import versions
from decision_support.equipment.definitions import model_from
from decision_support.equipment.endurance_figure import endurance_figure
from decision_support.equipment.figures import fit_figure, surface_figure, term_figures
from decision_support.equipment.fleet import wears_in_fleet
from decision_support.equipment.forms import EditorForm, ReferencesForm
from decision_support.equipment.models import ModelVersion, Origin
from decision_support.equipment.references import FIELDS
from decision_support.equipment.status import TUNING_JOB
from decision_support.equipment.tuning import start_tuning
from decision_support.equipment.wording import INPUT_TERMS, warnings_about
from network.breakers.models import BreakerType
from network.common.access import Ability, requires, signed_in_user
from network.common.spreadsheets import Column, Sheet, xlsx_response
from network.history.models import Source
from network.jobs.models import Job, Status
from network.jobs.running import UNFINISHED
from reliability.fuzzy.model import FuzzyModel


def _version(type_id: int, number: int) -> ModelVersion:
    version = versions.version_numbered(get_object_or_404(BreakerType, pk=type_id), number)
    if version is None:
        raise Http404
    return version


def _plots(kind: BreakerType, model: FuzzyModel) -> dict[str, Any]:
    return {
        "warnings": warnings_about(model),
        "term_figures": term_figures(model),
        "surface_figure": surface_figure(model, wears_in_fleet(kind)),
    }


@requires(Ability.READ)
def model_in_use(request: HttpRequest, type_id: int) -> HttpResponse:
    return redirect(versions.active_version(get_object_or_404(BreakerType, pk=type_id)))


@requires(Ability.READ)
def version(request: HttpRequest, type_id: int, number: int) -> HttpResponse:
    shown = _version(type_id, number)
    model = model_from(shown.definition)
    running = Job.objects.filter(kind=TUNING_JOB, status__in=UNFINISHED, params__type=type_id)
    rules = zip(INPUT_TERMS, shown.definition["conclusions"], shown.definition["weights"], strict=True)
    context = {
        "shown": shown,
        "active": versions.active_version(shown.type),
        "versions": versions.versions_of(shown.type),
        "jobs": running.defer("params"),
        "terms": INPUT_TERMS,
        "rules": [(term, list(zip(*row, strict=True))) for term, *row in rules],
        "endurance_figure": endurance_figure(shown.type),
        "fit_figure": fit_figure(shown) if shown.references else None,
    }
    return render(request, "equipment/version.html", context | _plots(shown.type, model))


@requires(Ability.PLAN)
def editor(request: HttpRequest, type_id: int, number: int) -> HttpResponse:
    """Each keystroke posts here through htmx for new plots. Only the plain submit saves."""
    base = _version(type_id, number)
    form = EditorForm(base.definition, request.POST if request.method == "POST" else None)
    if request.headers.get("HX-Request") and form.is_bound:
        plots = _plots(base.type, form.model) if form.is_valid() else {}
        return render(request, "equipment/preview.html", {"form": form, **plots})
    if form.is_valid():
        note = form.cleaned_data["note"]
        return _added(
            request, versions.add_version(base.type, form.model, Origin.EXPERT, based_on=number, note=note)
        )
    context = {"base": base, "form": form, "terms": INPUT_TERMS}
    return render(request, "equipment/editor.html", context | _plots(base.type, model_from(base.definition)))


@requires(Ability.PLAN)
@require_POST
def cluster(request: HttpRequest, type_id: int, number: int) -> HttpResponse:
    base = _version(type_id, number)
    try:
        return _added(request, versions.add_clustered_version(base))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
        return redirect(base)


def _added(request: HttpRequest, added: ModelVersion) -> HttpResponse:
    messages.success(request, _("Saved as version %s.") % added.number)
    return redirect(added)


@requires(Ability.PLAN)
@require_POST
def activate(request: HttpRequest, type_id: int, number: int) -> HttpResponse:
    chosen = versions.activate(_version(type_id, number))
    messages.success(request, _("Version %s is now in use. The fleet is being ranked again.") % number)
    return redirect(chosen)


@requires(Ability.PLAN)
def tune(request: HttpRequest, type_id: int, number: int) -> HttpResponse:
    """Posted through htmx, so that the chosen file stays chosen while questions are answered."""
    base = _version(type_id, number)
    form = ReferencesForm(*((request.POST, request.FILES) if request.method == "POST" else ()))
    if references := form.references():
        try:
            job = start_tuning(base, references, signed_in_user(request), Source.PAGE)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            for warning in form.warnings:
                messages.warning(request, warning)
            page = reverse("equipment:tuning", args=[job.pk])
            return HttpResponseClientRedirect(page) if request.headers.get("HX-Request") else redirect(page)
    return render(request, "equipment/tune.html", {"base": base, "form": form})


@requires(Ability.READ)
def tuning(request: HttpRequest, job_id: int) -> HttpResponse:
    """The progress of a tuning, and then its result."""
    job = get_object_or_404(Job, pk=job_id, kind=TUNING_JOB)
    if job.status == Status.DONE:
        return redirect(get_object_or_404(ModelVersion, job_number=job.pk))
    kind = get_object_or_404(BreakerType, pk=job.params["type"])
    return render(request, "equipment/tuning.html", {"job": job, "type": kind})


@requires(Ability.READ)
def references(request: HttpRequest, type_id: int, number: int) -> HttpResponse:
    """A version's references, ready to be extended and uploaded again; without any, a blank template."""
    rows = (_version(type_id, number).references or {}).get("rows", [])
    columns = [Column(str(field.label), "0.000", 24) for field in FIELDS]
    return xlsx_response([Sheet(_("References"), columns, rows)], "references")
