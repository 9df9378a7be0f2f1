import re
from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from network.pipes.attributes import value_of
from network.pipes.fields import positions_text


class Suggesting(forms.TextInput):
    """Free text with a list to pick from. The list is fetched only if the field is shown."""

    def __init__(self, suggest: Callable[[], Iterable[str]], attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs)
        self.suggest = suggest

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        list_id = f"{name}-suggestions"
        text = super().render(
            name, value, {**(attrs or {}), "list": list_id, "autocomplete": "off"}, renderer
        )
        options = format_html_join("", '<option value="{}"></option>', ((x,) for x in self.suggest()))
        return format_html('{}<datalist id="{}">{}</datalist>', text, list_id, options)


def suggest(field: forms.Field, values: Callable[[], Iterable[str]]) -> None:
    field.widget = Suggesting(values, field.widget.attrs)


class PositionsField(forms.Field):
    """Metres along a section. A semicolon or a space parts them, so a comma is a decimal mark."""

    def prepare_value(self, value: Any) -> Any:
        return positions_text(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[float]:
        if isinstance(value, list):
            return value
        numbers = [value_of(x) for x in re.split(r",?\s+|;", value or "") if x]
        if words := [x for x in numbers if isinstance(x, str)]:
            message = _("“%(text)s” is not a distance in metres. Part the distances with semicolons.")
            raise forms.ValidationError(message % {"text": words[0][:30]})
        return sorted(float(x) for x in numbers)
