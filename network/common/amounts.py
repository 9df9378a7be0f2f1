"""Money in forms."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.formats import get_format, number_format

#: The words for a power of ten, in either language whichever the page is in.
POWERS = {
    3: "k|thousands?|тыс|тысяч[аи]?|к",
    6: "m|mn|mln|millions?|млн|миллион(?:а|ов)?",
    9: "b|bn|billions?|млрд|миллиард(?:а|ов)?",
}
_CURRENCY = r"^[$€£]|(?:[$€£₽р]|руб|рубл(?:ь|я|ей)|usd|eur|gbp|cad|rub)\.?$"


def _split_power(text: str) -> tuple[str, int]:
    """The figure, and the power of ten that the word after it stands for."""
    text = re.sub(_CURRENCY, "", text.lower()) or text
    for power, words in POWERS.items():
        if found := re.fullmatch(rf"([-+\d.,]+)(?:{words})\.?", text):
            return found[1], power
    return text, 0


class TypedAmount(forms.Field):
    """Makes a number field show grouped digits, and read them with the separators of the language.

    It also reads amounts as the pages print them, such as "1.5 M" and "50 млн ₽".
    """

    def __init__(self, **options: Any) -> None:
        widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})
        super().__init__(**options | {"widget": widget})

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, int | float | Decimal):
            return value
        plain = f"{Decimal(str(value)).normalize():f}"
        return number_format(plain, use_l10n=True, force_grouping=True)

    def to_python(self, value: Any) -> Any:
        text, power = _split_power(re.sub(r"\s", "", "" if value is None else str(value)))
        if get_format("DECIMAL_SEPARATOR") == ",":
            text = text.replace(",", ".")
        elif re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
            text = text.replace(",", "")
        if power and re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", text):
            text = f"{Decimal(text).scaleb(power):f}"
        elif power:
            raise forms.ValidationError(self.error_messages["invalid"], code="invalid")
        return super().to_python(text)
