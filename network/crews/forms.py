from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from network.common.figures import currency_sign
from network.crews.models import DamageReport
from network.pipes.fields import entered_fields
from network.pipes.forms.events import NOTE
from network.pipes.forms.photos import PhotosForm
from network.pipes.models import DamageKind, DatePrecision


class ReportForm(PhotosForm[DamageReport]):
    date = forms.DateField(label=_("Date"))
    kind = forms.ChoiceField(
        label=_("Kind"),
        choices=[*DamageKind.choices, ("", _("Not known"))],
        required=False,
        widget=forms.RadioSelect,
    )

    class Meta:
        model = DamageReport
        fields = entered_fields(
            DamageReport,
            ["place", "date", "kind", "cause", "note", "latitude", "longitude"],
            without=["dismissed"],
        )
        widgets = NOTE

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.date_precision == DatePrecision.DAY:
            del self.fields["date_precision"]
        if self.instance.network_id:
            cost = self.fields["cost"]
            cost.label = f"{cost.label}, {currency_sign(self.instance.network.currency)}"
