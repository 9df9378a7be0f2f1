"""The form that sends a file."""

import io
from pathlib import PurePath
from typing import Any
from zipfile import ZipFile

from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.utils.translation import gettext_lazy as _

from network.importing.files.gis import FAMILIES
from network.importing.files.opening import check_size
from network.importing.kinds import record_kinds
from network.importing.problems import FileRefused
from network.pipes.models import Network


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class _Files(forms.FileField):
    """One file, or several as one archive: a shapefile is four or five of them."""

    widget = _SeveralFiles

    def clean(self, data: Any, initial: Any = None) -> UploadedFile:
        given = data if isinstance(data, list) else [data]
        try:
            if size := sum(file.size for file in given if file):
                check_size(size)
        except FileRefused as refusal:
            raise forms.ValidationError(str(refusal)) from None
        if len(given) < 2 and not (
            given and given[0] and given[0].name.lower().endswith((".shp", ".mif", ".tab"))
        ):
            return super().clean(given[0] if given else None)
        packed = io.BytesIO()
        with ZipFile(packed, "w") as archive:
            for name, file in {file.name: file for file in given}.items():
                archive.writestr(name, file.read())
        mains = [
            file.name for main in FAMILIES for file in given if PurePath(file.name).suffix.lower() == main
        ]
        name = mains[0] if mains else ", ".join(file.name for file in given)[:255]
        return SimpleUploadedFile(name, packed.getvalue())


class UploadForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("What the file holds"),
        choices=lambda: [(name, kind.label) for name, kind in record_kinds().items()],
    )
    network = forms.ModelChoiceField(
        Network.objects.all(), label=_("Network"), required=False, empty_label=None
    )
    file = _Files(label=_("File"), max_length=255)

    def clean(self) -> None:
        kind = record_kinds().get(self.cleaned_data.get("kind", ""))
        if kind and not kind.in_network:
            self.cleaned_data["network"] = None
        elif kind and not self.cleaned_data.get("network"):
            self.add_error("network", _("These records belong to a network. Create one first."))
