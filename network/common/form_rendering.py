"""Renders any Django form in the site's style: ``{{ form }}`` or ``{{ form.name.as_field_group }}``."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.safestring import SafeString


class StyledField(forms.BoundField):
    def as_widget(self, widget: Any = None, attrs: Any = None, only_initial: bool = False) -> SafeString:
        widget = widget or self.field.widget
        if isinstance(widget, forms.DateInput):
            widget.input_type, widget.format = "date", "%Y-%m-%d"
        classes = [widget.attrs.get("class", ""), _style_of(widget), "is-invalid" if self.errors else ""]
        attrs = {"class": " ".join(filter(None, classes)), **(attrs or {})}
        return super().as_widget(widget, attrs, only_initial)


def _style_of(widget: forms.Widget) -> str:
    if isinstance(widget, forms.RadioSelect):
        return "choices"
    if isinstance(widget, forms.CheckboxInput):
        return "form-check-input"
    return "form-select" if isinstance(widget, forms.Select) else "form-control"


class FormRenderer(TemplatesSetting):
    form_template_name = "common/form.html"
    field_template_name = "common/field.html"
    bound_field_class = StyledField
