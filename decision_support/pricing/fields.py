"""Number fields that show what a planner would have typed: 60,000 and 8, not 60000.0 and 0.08."""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from network.common.amounts import TypedAmount
from network.common.bounds import Bounds


class AmountField(TypedAmount, forms.FloatField):
    pass


class PercentField(AmountField):
    """Typed in per cent, stored as a share."""

    scale = 100

    def __init__(self, bounds: Bounds, **options: Any) -> None:
        super().__init__(**options)
        self.bounds = bounds

    def prepare_value(self, value: Any) -> Any:
        return super().prepare_value(Decimal(repr(value)) * self.scale if isinstance(value, float) else value)

    def to_python(self, value: Any) -> Any:
        typed = super().to_python(value)
        return None if typed is None else float(Decimal(repr(typed)) / self.scale)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if not self.bounds.low <= value <= self.bounds.high:
            limits = {"low": self.bounds.low * self.scale, "high": self.bounds.high * self.scale}
            raise ValidationError(_("Enter a percentage from %(low)g to %(high)g.") % limits)
