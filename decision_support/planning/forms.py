from statistics import mode
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from decision_support.planning.actions import save_scenario
from decision_support.planning.models import Decision, Pin, Scenario, Verdict
from decision_support.planning.models.scenario import YEARS
from network.common.amounts import TypedAmount
from network.common.bounds import MONEY, YEAR
from network.common.figures import currency_sign
from network.history.forms import RecordForm
from network.pipes.models import Section


class AmountField(TypedAmount, forms.DecimalField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=MONEY.low, max_value=MONEY.high, decimal_places=2, **options)


class ScenarioForm(RecordForm[Scenario]):
    """Asks for one budget, and for another in any year that differs."""

    years = forms.IntegerField(
        label=_("Number of years"), min_value=YEARS.low, max_value=YEARS.high, initial=10
    )
    budget = AmountField(label=_("Replacement budget a year"))
    diagnostics_budget = AmountField(
        label=_("Diagnostics budget for the first year"),
        required=False,
        help_text=_("For surveys only. Empty: every survey that pays."),
    )

    class Meta:
        model = Scenario
        fields = ["name", "first_year", "diagnostics_budget", "time_limit", "note"]
        widgets = {"note": forms.Textarea(attrs={"rows": 2})}
        help_texts = {"time_limit": _("The search stops sooner once the plan is proven to be near the best.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for index in range(YEARS.high):
            self.fields[f"budget_{index}"] = AmountField(
                label=str(self.instance.first_year + index), required=False
            )
        sign = currency_sign(self.instance.network.currency)
        for name in ("budget", "diagnostics_budget"):
            self.fields[name].label = f"{self.fields[name].label}, {sign}"
        if not self.adding:
            self.initial = {**self.initial, **self.values_of(self.instance)}

    def values_of(self, record: Scenario) -> dict[str, Any]:
        usual, yearly = mode(record.budgets), dict(enumerate(record.budgets))
        differing = {
            f"budget_{index}": None if yearly.get(index) == usual else yearly.get(index)
            for index in range(YEARS.high)
        }
        return super().values_of(record) | differing | {"years": len(yearly), "budget": usual}

    @property
    def yearly_budgets(self) -> list[forms.BoundField]:
        return [self[f"budget_{index}"] for index in range(YEARS.high)]

    @property
    def has_yearly_budgets(self) -> bool:
        return any(field.value() for field in self.yearly_budgets)

    def save(self, commit: bool = True) -> Scenario:
        data = self.cleaned_data
        yearly = (data[f"budget_{index}"] for index in range(data["years"]))
        self.instance.budgets = [data["budget"] if each is None else each for each in yearly]
        save_scenario(self.instance)
        return self.instance


class PinForm(forms.Form):
    section = forms.CharField(label=_("Section code"), max_length=100)
    year = forms.TypedChoiceField(label=_("Replace in"), coerce=int, empty_value=None, required=False)
    reason = forms.CharField(label=_("Reason, if any"), max_length=300, required=False)

    def __init__(self, scenario: Scenario, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.scenario = scenario
        years = [year for year in scenario.years if year <= YEAR.high]
        choices = [*((year, str(year)) for year in years), ("", _("No year: exclude it"))]
        self.fields["year"].widget.choices = self.fields["year"].choices = choices  # type: ignore[attr-defined]
        self.initial.setdefault("year", scenario.first_year)

    def clean_section(self) -> Section:
        code = self.cleaned_data["section"]
        if section := self.scenario.network.sections.filter(code=code).first():
            return section
        raise forms.ValidationError(
            _("This network has no section with the code %(code)s."), params={"code": code}
        )

    def pin(self) -> Pin:
        return Pin(scenario=self.scenario, **self.cleaned_data)


class DecisionForm(RecordForm[Decision]):
    verdict = forms.ChoiceField(label=_("Decision"), choices=Verdict, widget=forms.RadioSelect)

    class Meta:
        model = Decision
        fields = ["verdict", "extension", "repairs", "reason", "date"]
        widgets = {name: forms.Textarea(attrs={"rows": 2}) for name in ("repairs", "reason")}

    def clean(self) -> dict[str, Any]:
        # The page hides the extension for a replacement, and a browser sends it all the same.
        if self.cleaned_data.get("verdict") == Verdict.REPLACE:
            self.cleaned_data["extension"] = None
        return self.cleaned_data


class DoneForm(forms.Form):
    date = forms.DateField(label=_("Date of the replacement"), initial=timezone.localdate)
    cost = AmountField(label=_("Actual cost, if known"), required=False)
    code = forms.CharField(label=_("Act number, if any"), max_length=100, required=False)

    def __init__(self, data: Any, currency: str) -> None:
        super().__init__(data)
        self.fields["cost"].label = f"{self.fields['cost'].label}, {currency_sign(currency)}"
