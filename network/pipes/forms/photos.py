"""Several photos in one field, and the removal of stored ones."""

from typing import Any, TypeVar

from django import forms
from django.utils.translation import gettext_lazy as _

from network.history.forms import RecordForm
from network.history.record import Record
from network.pipes.photos import all_shrunk, check_count, name_of, with_photos

R = TypeVar("R", bound=Record)


class PhotosInput(forms.FileInput):
    allow_multiple_selected = True


class PhotosField(forms.Field):
    """Gives the photos as they will be stored."""

    def to_python(self, value: Any) -> list[bytes]:
        return all_shrunk(value or [])

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool(data)


class PhotosForm(RecordForm[R]):
    """For a record with ``photos``, a list of files' names."""

    photo = PhotosField(
        label=_("Photos"),
        required=False,
        widget=PhotosInput(attrs={"accept": "image/*,.heic,.heif", "hx-preserve": True}),
    )
    remove_photos = forms.MultipleChoiceField(
        label=_("Remove"), required=False, widget=forms.CheckboxSelectMultiple
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.stored_photos: list[str] = self.instance.photos  # type: ignore[attr-defined]
        numbered = enumerate(self.stored_photos, 1)
        choices = [(name, _("Photo %(number)d") % {"number": number}) for number, name in numbered]
        if choices:
            self.fields["remove_photos"].choices = choices  # type: ignore[attr-defined]
        else:
            del self.fields["remove_photos"]

    def _kept_photos(self) -> list[str]:
        return [name for name in self.stored_photos if name not in self.cleaned_data.get("remove_photos", ())]

    def clean(self) -> dict[str, Any]:
        try:
            check_count(len({*self._kept_photos(), *map(name_of, self.cleaned_data.get("photo", ()))}))
        except forms.ValidationError as error:
            self.add_error("photo", error)
        return self.cleaned_data

    def save(self, commit: bool = True) -> R:
        self.instance.photos = with_photos(self._kept_photos(), self.cleaned_data["photo"])  # type: ignore[attr-defined]
        return super().save()
