"""Money in forms."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.formats import get_format, number_format


class TypedAmount(forms.Field):
    """Makes a number field show grouped digits, and read them with the separators of the language."""

    def __init__(self, **options: Any) -> None:
        widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})
        super().__init__(**options | {"widget": widget})

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, int | float | Decimal):
            return value
        plain = f"{Decimal(str(value)).normalize():f}"
        return number_format(plain, use_l10n=True, force_grouping=True)

    def to_python(self, value: Any) -> Any:
        text = re.sub(r"\s", "", "" if value is None else str(value))
        if get_format("DECIMAL_SEPARATOR") == ",":
            text = text.replace(",", ".")
        elif re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
            text = text.replace(",", "")
        return super().to_python(text)
