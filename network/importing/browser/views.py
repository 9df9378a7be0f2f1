from pathlib import PurePath

from django.contrib import messages
from django.db import transaction
from django.db.models.functions import Length
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from network.common.access import Ability, requires, signed_in_user
from network.common.spreadsheets import csv_response, xlsx_response
from network.history.models import ChangeSet
from network.importing.browser.downloads import refused_sheets, template_sheets
from network.importing.browser.forms import UploadForm
from network.importing.browser.reading import ReadingForm
from network.importing.files import sheets
from network.importing.jobs import review_job, store_job
from network.importing.kinds import record_kinds
from network.importing.models import FILES_KEPT_FOR, Upload
from network.importing.options import ReadOptions
from network.importing.problems import Question
from network.importing.questions import QuestionsForm
from network.importing.reviewing.review import REVIEW_FIELDS, review_upload
from network.importing.spelling import as_text
from network.jobs.progress import no_progress
from network.jobs.running import start_job
from network.pipes.current import current_network, open_network
from network.pipes.forms.assets import HEAT_ATTRIBUTES

# A file this small is checked sooner than a worker could be told about it.
_CHECKED_AT_ONCE_BYTES = 100_000
_MOST_REFUSALS_IN_A_WORKBOOK = 20_000


@requires(Ability.PLAN)
def index(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        form = UploadForm(request.POST, request.FILES)
        if form.is_valid():
            return redirect(_receive(request, form))
    else:
        form = UploadForm(initial={"network": current_network(request), **request.GET.dict()})
    recent = Upload.objects.select_related("network", "user", "job").defer("content", "refusals")[:15]
    context = {
        "form": form,
        "kinds": record_kinds().values(),
        "has_network": current_network(request) is not None,
        "uploads": recent,
        "most_megabytes": sheets.MAX_FILE_BYTES // sheets.MEGABYTE,
        "most_bytes": sheets.MAX_FILE_BYTES,
        "most_rows": sheets.MAX_ROWS,
    }
    return render(request, "importing/index.html", context)


@transaction.atomic
def _receive(request: HttpRequest, form: UploadForm) -> Upload:
    old = Upload.objects.filter(uploaded_at__lt=timezone.now() - FILES_KEPT_FOR)
    old.filter(stored_at=None).only("pk").delete()
    old.exclude(content=b"").update(content=b"", refusals=[])
    given = form.cleaned_data
    upload = Upload.objects.create(
        kind=given["kind"],
        network=given["network"],
        user=signed_in_user(request),
        file_name=as_text(given["file"].name),
        content=given["file"].read(),
    )
    _review(request, upload, ReadOptions())
    return upload


def _review(request: HttpRequest, upload: Upload, options: ReadOptions) -> None:
    upload.options, upload.review, upload.job = options.to_json(), {}, None
    if (
        Upload.objects.annotate(size=Length("content"))
        .filter(pk=upload.pk, size__lte=_CHECKED_AT_ONCE_BYTES)
        .exists()
    ):
        review_upload(upload, no_progress)
    else:
        upload.job = start_job(review_job, {"upload": upload.pk}, request.user, network=upload.network_id)
    upload.save(update_fields=[*REVIEW_FIELDS, "job"])


@requires(Ability.PLAN)
@transaction.atomic
def upload_page(request: HttpRequest, pk: int) -> HttpResponse:
    uploads = Upload.objects.defer("content", "refusals")
    posted = request.method == "POST"
    # Locked, so that a double click starts one job.
    upload = get_object_or_404(uploads.select_for_update() if posted else uploads, pk=pk)
    if upload.is_busy and not posted:
        return render(
            request, "importing/upload.html", {"upload": upload, "network": upload.network, "busy": True}
        )
    if not posted:
        upload.refresh_from_db(
            fields=["review", "options", "stored_at", "change_set_id"]
        )  # a job may just have ended
    is_open = not (upload.stored_at or upload.has_expired or upload.is_busy)
    if posted and not is_open:
        return redirect(upload)
    action = request.POST.get("action")
    questions = [Question(**one) for one in upload.review.get("questions", ())]
    # The answers and the columns are sent together, so that neither button loses the other's choices.
    reading = None
    if "headings" in upload.review:
        has_columns = action in ("check", "store") or (action == "answer" and "with_columns" in request.POST)
        reading = ReadingForm(upload, request.POST if has_columns else None)
    must_answer = action == "answer" and not (reading and reading.is_bound and reading.has_changed())
    answered = questions and action in ("answer", "check")
    answers = QuestionsForm(questions, request.POST if answered else None, required=must_answer)
    if posted and _act(request, upload, answers, reading):
        return redirect(upload)
    if upload.network_id:
        open_network(request, upload.network_id)
    context = {
        "upload": upload,
        "network": upload.network,
        "review": upload.review,
        "counts": upload.review.get("counts"),
        "is_open": is_open,
        "undone": bool(upload.change_set_id)
        and ChangeSet.objects.filter(undoes=upload.change_set_id, undone_by=None).exists(),
        "has_options": upload.read_options != ReadOptions(),
        "answers": answers,
        "reading": reading,
        "usual_attributes": HEAT_ATTRIBUTES if upload.network and upload.network.medium == "heat" else (),
    }
    return render(request, "importing/upload.html", context)


def _act(request: HttpRequest, upload: Upload, answers: QuestionsForm, reading: ReadingForm | None) -> bool:
    """Do what the button asks. False means that a form has errors to show."""
    action = request.POST.get("action")
    if action == "reset":
        upload.remembered_from = ""
        _review(request, upload, ReadOptions())
    elif answers.errors or (reading and reading.errors):
        return False
    elif answers.is_bound:
        chosen = reading.chosen() if reading and reading.is_bound else upload.read_options
        _review(request, upload, answers.answered(chosen))
    elif reading is None or not reading.is_bound:
        return False
    elif action == "check" or reading.has_changed():
        if action == "store":
            messages.warning(
                request,
                _("You changed how the file is read, so nothing is stored yet. Look over the new result."),
            )
        _review(request, upload, reading.chosen())
    else:
        params = {"upload": upload.pk, "fingerprint": request.POST.get("fingerprint", "")[:64]}
        upload.job = start_job(store_job, params, request.user, network=upload.network_id)
        upload.save(update_fields=["job"])
    return True


@requires(Ability.PLAN)
def refused_rows(request: HttpRequest, pk: int) -> HttpResponse:
    upload = get_object_or_404(Upload, pk=pk)
    if not upload.review.get("problems") or upload.has_expired:
        raise Http404
    refused, name = refused_sheets(upload), _("%s - refused rows") % PurePath(upload.file_name).stem
    if len(upload.refusals) > _MOST_REFUSALS_IN_A_WORKBOOK and len(refused) == 1:
        return csv_response(refused[0], name)
    return xlsx_response(refused, name)


@requires(Ability.PLAN)
def blank_template(request: HttpRequest) -> HttpResponse:
    kind = record_kinds().get(request.GET.get("kind", "sections"))
    if kind is None:
        raise Http404
    return xlsx_response(template_sheets(kind), str(kind.label))
