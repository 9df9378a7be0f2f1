from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from decision_support.studies import exports, running
from decision_support.studies.kinds import KINDS
from decision_support.studies.models import Kind, Study
from decision_support.studies.selection_forms import FilesSelection, RecordsSelection, as_given
from decision_support.studies.settings_forms import ValuesForm
from decision_support.studies.upload_form import NewStudyForm
from network.common.access import Ability, requires, signed_in_user
from network.common.reach import focus_on
from network.common.spreadsheets import csv_response, xlsx_response
from network.history.models import Source
from network.history.record import EditConflict
from network.pipes.current import current_network, open_network

_PAGE_SIZE = 50


@requires(Ability.READ)
def index(request: HttpRequest) -> HttpResponse:
    studies = Study.objects.select_related("created_by", "job").defer("inputs", "result")
    page = Paginator(studies, _PAGE_SIZE).get_page(request.GET.get("page"))
    context = {"page": page, "kinds": KINDS.values(), "own_network": current_network(request)}
    return render(request, "studies/index.html", context)


@requires(Ability.PLAN)
def new(request: HttpRequest, kind: str, network_id: int | None = None) -> HttpResponse:
    if kind not in KINDS:
        raise Http404
    network = None if network_id is None else open_network(request, network_id)
    posted = request.POST if request.method == "POST" else None
    form = NewStudyForm(posted, request.FILES or None, kind=kind, of_files=network is None)
    selection = (
        RecordsSelection(posted, kind=kind, network=network) if network else FilesSelection(posted, kind=kind)
    )
    if form.is_valid() and selection.is_valid():
        study = running.new_study(
            kind,
            form.cleaned_data["name"],
            network or [upload.name for upload in form.uploads],
            selection=selection.values(),
            created_by=signed_in_user(request),
        )
        running.start(study, form.uploads)
        if not (network and study.problem):
            return redirect(study)
        # Files wait on the study's page to be read again; filters are better mended here.
        form.add_error(None, study.problem)
        study.delete()
    context = {"parts": KINDS[kind], "network": network, "form": form, "selection": selection}
    return render(request, "studies/new.html", context)


@requires(Ability.READ, to_change=Ability.PLAN)
def study_page(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.objects.select_related("job", "created_by"), pk=pk)
    focus_on(study.network_id)
    form = _form(study, request.POST if request.method == "POST" else None)
    if form and form.is_valid() and _applied(request, study, form):
        return redirect(study)
    context = {
        "study": study,
        "job": study.job,
        "form": form,
        "report": study.result and KINDS[study.kind].report(study.result),
        "provenance": exports.provenance(study),
    }
    if study.kind == Kind.COMPETING_RISKS and study.result:
        merged = study.result["recorded_causes"]
        typed = (
            _merges(request.POST) if request.method == "POST" else {c: g for c, g in merged.items() if c != g}
        )
        context["causes"] = [(cause, typed.get(cause, "")) for cause in sorted(merged)]
    return render(request, "studies/study.html", context)


def _merges(posted: Any) -> dict[str, str]:
    return dict(zip(posted.getlist("cause"), posted.getlist("group"), strict=False))


def _form(study: Study, posted: Any) -> ValuesForm | None:
    """The settings once the data are in; until then, the options for reading the files."""
    if study.inputs is not None:
        if posted is not None and study.kind == Kind.COMPETING_RISKS:
            posted = {"merge": _merges(posted)}
        return KINDS[study.kind].settings_form(posted, initial=study.settings)
    if study.of_files and study.status == "failed":
        initial = {
            name: "\n".join(v) if isinstance(v, list) else v for name, v in as_given(study.selection).items()
        }
        return FilesSelection(posted, kind=study.kind, questions=study.questions, initial=initial)
    return None


def _applied(request: HttpRequest, study: Study, form: ValuesForm) -> bool:
    change = running.read_again if study.inputs is None else running.adjust
    try:
        if request.POST.get("version") != str(study.version):
            raise EditConflict
        change(study, form.values(), signed_in_user(request))
    except EditConflict:
        form.add_error(
            None, _("Someone else has changed this study. Look at it, and submit again to overwrite.")
        )
    except ValidationError as error:
        form.add_error(None, error)
    return not form.errors


@requires(Ability.READ)
def export(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk, result__isnull=False)
    return xlsx_response(exports.sheets(study), study.name)


@requires(Ability.READ)
def export_inputs(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk, inputs__isnull=False)
    return csv_response(exports.inputs_sheet(study), study.name)


@requires(Ability.PLAN)
def delete(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.objects.defer("inputs", "result"), pk=pk)
    if request.method != "POST":
        return render(request, "studies/delete.html", {"study": study})
    running.delete(study, Source.PAGE, request.user)
    messages.success(request, _("The study “%s” is deleted.") % study.name)
    return redirect("studies:index")
