"""Starting a saved study and changing it. A short one is worked out at once, a long one by a worker."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Sum
from django.db.models.functions import Length
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from decision_support.studies.analyses.results import Settings
from decision_support.studies.inputs import Inputs, StudyRefused
from decision_support.studies.jobs import work_out_study
from decision_support.studies.kinds import KINDS
from decision_support.studies.models import Study, Upload
from decision_support.studies.working_out import work_out
from network.history.deletion import delete_unversioned
from network.history.models import Source
from network.history.record import EditConflict
from network.importing.files.sheets import MAX_FILE_BYTES, MEGABYTE
from network.jobs.running import UNFINISHED, start_job
from network.pipes.models import Network

MAX_FILES = 20
# Up to these sizes a study takes about a second.
SHORT_BYTES = 300_000
SHORT_ROWS = 20_000


def uploaded(files: Sequence[UploadedFile], mileage: UploadedFile | None) -> list[Upload]:
    given = [*files, *([mileage] if mileage else [])]
    if len(given) > MAX_FILES or sum(file.size or 0 for file in given) > MAX_FILE_BYTES:
        message = _("A study takes at most %(count)s files, of %(size)s MB in all.")
        raise ValidationError(message % {"count": MAX_FILES, "size": MAX_FILE_BYTES // MEGABYTE})
    return [Upload(name=file.name or "", content=file.read(), is_mileage=file is mileage) for file in given]


def new_study(kind: str, name: str, source: Network | Sequence[str], **fields: Any) -> Study:
    """An unsaved study of a network, or of the files with these names."""
    if isinstance(source, Network):
        fields |= {"network": source, "source": source.name, "simulated": source.simulated}
    else:
        fields["source"] = ", ".join(source)
    return Study(
        kind=kind, name=name or f"{KINDS[kind].kind.label}: {Truncator(fields['source']).chars(45)}", **fields
    )


@transaction.atomic
def start(study: Study, uploads: Sequence[Upload] = ()) -> None:
    """Save a new study and set it going. A short one that fails is left with its ``problem``."""
    study.save()
    for upload in uploads:
        upload.study = study
        upload.save()
    _proceed(study, study.created_by)


@transaction.atomic
def read_again(study: Study, selection: dict[str, Any], user: Any) -> None:
    """Try the waiting files with other options."""
    _change(study, selection=selection)
    _proceed(study, user)


@transaction.atomic
def adjust(study: Study, settings: Settings, user: Any) -> None:
    """Rework the saved inputs. Settings that a short study refuses leave its result as it was."""
    if study.inputs is None:
        raise ValidationError(_("The study has no data yet."))
    inputs = Inputs(**study.inputs)
    if len(inputs) > SHORT_ROWS:
        _change(study, settings=settings, result=None)
        _proceed(study, user)
        return
    try:
        _change(study, settings=settings, result=KINDS[study.kind].analyse(inputs, settings))
    except StudyRefused as refusal:
        raise ValidationError(str(refusal)) from None


@transaction.atomic
def delete(study: Study, source: Source, user: Any) -> None:
    """History can undo this. A job under way will find no study, so such a one comes back as stopped."""
    Study.objects.filter(pk=study.pk, job__status__in=UNFINISHED).update(
        problem=_("The study was deleted before it was worked out.")
    )
    delete_unversioned(study, source, user)


def _change(study: Study, **fields: Any) -> None:
    """Raises ``EditConflict`` unless ``study.version`` is still the stored one."""
    fields |= {"version": study.version + 1, "problem": "", "questions": [], "job": None}
    if not Study.objects.filter(pk=study.pk, version=study.version).update(**fields):
        raise EditConflict
    for name, value in fields.items():
        setattr(study, name, value)


def _proceed(study: Study, user: Any) -> None:
    if _is_short(study):
        work_out(study)
    else:
        params = {"study": study.pk, "version": study.version}
        study.job = start_job(work_out_study, params, user, network=study.network_id)
        study.save(update_fields=["job"])


def _is_short(study: Study) -> bool:
    if study.inputs is not None:
        return len(Inputs(**study.inputs)) <= SHORT_ROWS
    if study.network:
        return study.network.sections.count() + study.network.damages.count() <= SHORT_ROWS
    return (study.uploads.aggregate(size=Sum(Length("content")))["size"] or 0) <= SHORT_BYTES
