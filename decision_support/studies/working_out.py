"""Reading a saved study's source and analysing it, in a request or in a worker."""

from dataclasses import asdict

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from decision_support.studies.inputs import Inputs, StudyRefused
from decision_support.studies.kinds import KINDS
from decision_support.studies.models import Study
from decision_support.studies.sources.files import DataFile, FileSelection
from network.importing.problems import Ambiguous, FileRefused


def work_out(study: Study) -> None:
    """Store the result, or the problem. A study that was changed or deleted meanwhile is left alone."""
    was_read = study.inputs is not None
    try:
        inputs = Inputs(**study.inputs) if study.inputs else _gather(study)
        study.inputs = vars(inputs)
        study.result = KINDS[study.kind].analyse(inputs, study.settings)
        study.problem, study.questions = "", []
    except (FileRefused, StudyRefused, ValidationError) as refusal:
        study.problem = " ".join(refusal.messages) if isinstance(refusal, ValidationError) else str(refusal)
        study.questions = [asdict(q) for q in refusal.questions] if isinstance(refusal, Ambiguous) else []
        if isinstance(refusal, StudyRefused) and not was_read:
            study.inputs = None  # Other rows or columns are the remedy, so the files must stay.
    outcome = {name: getattr(study, name) for name in ("inputs", "result", "problem", "questions")}
    with transaction.atomic():
        if Study.objects.filter(pk=study.pk, version=study.version).update(**outcome) and study.inputs:
            study.uploads.all().delete()


def _gather(study: Study) -> Inputs:
    if study.of_files:
        files = [DataFile(file.name, bytes(file.content), file.is_mileage) for file in study.uploads.all()]
        return KINDS[study.kind].from_files(files, FileSelection.from_json(study.selection))
    if study.network is None:
        raise StudyRefused(_("The network has been deleted."))
    return KINDS[study.kind].from_records(study.network, study.selection)
