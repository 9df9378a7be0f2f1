from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from decision_support.assessment.models import AssessmentSettings, InspectionOption, Price, TreatmentPrice
from decision_support.assessment.models.inspection_option import MISS, OPTION_FIELDS
from decision_support.assessment.models.price import PRICE_FIELDS
from decision_support.assessment.models.settings import DISCOUNT_RATE
from decision_support.assessment.terms import terms_of
from decision_support.pricing.fields import AmountField, PercentField
from network.common.bounds import MONEY
from network.common.figures import currency_sign
from network.history.forms import RecordForm
from network.pipes.models import DiagnosticMethod, Laying, Network

ANY_LAYING = _("Any laying")


class PriceRowForm(RecordForm[Price]):
    """A row of one laying's table."""

    class Meta:
        model = Price
        fields = ["diameter", *PRICE_FIELDS]
        field_classes = dict.fromkeys(PRICE_FIELDS, AmountField)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        terms = terms_of(self.instance.network)
        for name in PRICE_FIELDS:
            self.fields[name].label = capfirst(terms.price(name))
        if not self.adding:
            for field in self.visible_fields():
                field.field.widget.attrs["aria-label"] = f"{field.label}: {self.instance}"


class NewPriceForm(PriceRowForm):
    laying = forms.ChoiceField(label=_("Laying"), choices=[("", ANY_LAYING), *Laying.choices], required=False)

    class Meta(PriceRowForm.Meta):
        fields = ["laying", *PriceRowForm.Meta.fields]


class OptionForm(RecordForm[InspectionOption]):
    miss_rupture = PercentField(MISS, label=_("Ruptures missed, %"))
    miss_pinhole = PercentField(MISS, label=_("Pinholes missed, %"))

    class Meta:
        model = InspectionOption
        fields = ["available", *OPTION_FIELDS, "min_diameter"]
        field_classes = dict.fromkeys(["survey", "false_alarm_rupture", "false_alarm_pinhole"], AmountField)
        help_texts = {
            "survey": _("On top of what the price list charges each metre every year."),
            "min_diameter": _("The survey is not offered for thinner pipe. 0 sets no limit."),
            "period": _("How many years one survey extends the service life by."),
            "false_alarm_rupture": _("Reported anomalies that a test pit does not confirm, for each damage."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.method == DiagnosticMethod.PRESSURE_TEST:
            del self.fields["available"], self.fields["period"], self.fields["min_diameter"]


class TreatmentPriceForm(RecordForm[TreatmentPrice]):
    class Meta:
        model = TreatmentPrice
        fields = ["kind", "per_metre", "fixed"]
        field_classes = dict.fromkeys(["per_metre", "fixed"], AmountField)
        help_texts = {"fixed": _("Paid once for a section, however short it is.")}


class ScaleForm(forms.Form):
    price = forms.ChoiceField(label=_("The price that you know"))
    row = forms.ModelChoiceField(Price.objects.none(), label=_("For pipe of"), empty_label=None)
    amount = AmountField(min_value=0.01, max_value=MONEY.high)
    fingerprint = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, network: Network, data: Any, seen: str) -> None:
        rows, terms = network.prices.all(), terms_of(network)
        usual = min(rows, key=lambda row: (bool(row.laying), abs(row.diameter - 200)))
        super().__init__(data, initial={"row": usual, "fingerprint": seen}, label_suffix="")
        fields: dict[str, Any] = self.fields
        fields["price"].choices = [
            (name, capfirst(terms.price(name))) for name in ("replacement", "repair", "job")
        ]
        fields["row"].queryset = rows
        fields["amount"].label = _("Your price, %s") % currency_sign(network.currency)


class SettingsForm(RecordForm[AssessmentSettings]):
    discount_rate = PercentField(
        DISCOUNT_RATE,
        label=_("Discount rate, % a year"),
        help_text=_("Net of inflation. A higher rate puts replacements later; 0 turns discounting off."),
    )

    class Meta:
        model = AssessmentSettings
        fields = ["method", "discount_rate", "rates_from_records", "prices_confirmed"]
        fields += ["own_points", "similar_points", "similarity", "residual"]
        widgets = {"method": forms.RadioSelect}
        help_texts = {
            "method": _(
                "The list and the plans follow this method; cards show both. The pooled one learns from the "
                "whole network at once. The published one needs long records of single sections."
            ),
            "own_points": _("A point is a year in which the section had a damage."),
            "similarity": _("At 0.4, a similar section's damages per metre may differ by up to 40 per cent."),
            "residual": _("The distance from the first regression line, in natural logarithms."),
        }
