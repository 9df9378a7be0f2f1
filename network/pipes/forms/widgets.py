from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString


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
