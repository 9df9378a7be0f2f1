from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from decision_support.studies.kinds import KINDS
from decision_support.studies.models import Kind
from decision_support.studies.running import uploaded


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFiles(forms.FileField):
    widget = SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file) for file in data or [None]]


class NewStudyForm(forms.Form):
    """The name, and the files unless the study is of a network."""

    name = forms.CharField(
        label=_("Name"), help_text=_("Empty: named after its source."), max_length=200, required=False
    )
    files = SeveralFiles(label=_("Files"))  # type: ignore[assignment]
    mileage = forms.FileField(
        label=_("Mileage file"),
        help_text=_("The length in service: “year”, “installed_from”, “installed_to”, and “miles” or “km”."),
    )

    def __init__(self, *args: Any, kind: str, of_files: bool) -> None:
        super().__init__(*args)
        self.fields["files"].help_text = KINDS[kind].file_help
        if not of_files:
            del self.fields["files"]
        if not of_files or kind != Kind.LIFE_CYCLE:
            del self.fields["mileage"]

    def clean(self) -> None:
        try:
            self.uploads = uploaded(self.cleaned_data.get("files", []), self.cleaned_data.get("mileage"))
        except ValidationError as error:
            self.add_error("files", error)
