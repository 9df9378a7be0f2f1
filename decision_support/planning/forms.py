from collections.abc import Iterator
from contextlib import contextmanager
from statistics import mode
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from decision_support.assessment.window import window_end
from decision_support.planning import project_actions
from decision_support.planning.actions import save_scenario
from decision_support.planning.models import Decision, Goal, Pin, Project, Scenario, StreetPin, Verdict
from decision_support.planning.models.scenario import YEARS
from decision_support.planning.refusals import Refusal
from network.common.amounts import TypedAmount
from network.common.bounds import MONEY, YEAR
from network.common.figures import currency_sign
from network.history.forms import RecordForm
from network.pipes.models import Network, Section


def earliest_year(network: Network) -> int:
    """The first that a page may plan: it has not passed, and the records do not cover all of it."""
    return max(int(window_end(network)) + 1, timezone.localdate().year)


@contextmanager
def errors_on(form: forms.BaseForm) -> Iterator[None]:
    """Shows a refusal, or a record's own validation, as the form's errors."""
    try:
        yield
    except Refusal as refusal:
        form.add_error(None, str(refusal))
    except forms.ValidationError as invalid:
        for name, errors in invalid.message_dict.items():
            form.add_error(name if name in form.fields else None, " ".join(errors))


class AmountField(TypedAmount, forms.DecimalField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=MONEY.low, max_value=MONEY.high, decimal_places=2, **options)


class ScenarioForm(RecordForm[Scenario]):
    """Asks for one budget, and for another in any year that differs; or else for a goal."""

    years = forms.IntegerField(
        label=_("Number of years"), min_value=YEARS.low, max_value=YEARS.high, initial=10
    )
    budget = AmountField(label=_("Replacement budget a year"), required=False)
    goal = forms.ChoiceField(label=_("The question"), required=False, widget=forms.RadioSelect)
    target = AmountField(
        label=_("At most, in the plan’s last year"),
        required=False,
        help_text=_("Empty: no worse than today."),
    )
    diagnostics_budget = AmountField(
        label=_("Diagnostics budget for the first year"),
        required=False,
        help_text=_("For surveys only. Empty: every survey that pays."),
    )

    class Meta:
        model = Scenario
        fields = [
            *("name", "goal", "target", "first_year", "diagnostics_budget", "time_limit", "note"),
            *("years_between", "whole_streets", "shortest_project"),
        ]
        widgets = {"note": forms.Textarea(attrs={"rows": 2})}
        help_texts = {
            "time_limit": _("The search stops sooner once the plan is proven to be near the best."),
            "years_between": _("1 lets a street be dug every year."),
            "whole_streets": _("All of a street or none of it. Nearly new pipes stay."),
            "shortest_project": _("A shorter one takes neighbours along, or waits."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for index in range(YEARS.high):
            self.fields[f"budget_{index}"] = AmountField(
                label=str(self.instance.first_year + index), required=False
            )
        self.fields["goal"].choices = self._goals()  # type: ignore[attr-defined]
        for name in ("years_between", "shortest_project"):
            self.fields[name].required = False
        sign = currency_sign(self.instance.network.currency)
        for name in ("budget", "diagnostics_budget"):
            self.fields[name].label = f"{self.fields[name].label}, {sign}"
        if not self.adding:
            self.initial = {**self.initial, **self.values_of(self.instance)}

    def _goals(self) -> list[tuple[str, Any]]:
        network = self.instance.network
        has_consumers = network.nodes.filter(kind="consumer").exists()
        goals = [
            ("", _("What is the best plan for this budget?"), True),
            (Goal.DAMAGES, _("What must we spend to hold the damages down?"), True),
            (
                Goal.LOST_SUPPLY,
                _("What must we spend to hold lost supply down?"),
                has_consumers or network.sections.filter(load_cut__gt=0).exists(),
            ),
            (Goal.NORM, _("What must we spend to bring every consumer within the norm?"), has_consumers),
        ]
        return [(goal, label) for goal, label, known in goals if known or goal == self.instance.goal]

    def clean_first_year(self) -> int:
        year: int = self.cleaned_data["first_year"]
        if year < (earliest := earliest_year(self.instance.network)):
            raise forms.ValidationError(
                _("That year has passed. Start in %(year)d or later.") % {"year": earliest}
            )
        return year

    def clean(self) -> dict[str, Any]:
        # The page hides what the question does not need, and a browser sends it all the same.
        data = self.cleaned_data
        if data.get("goal") not in (Goal.DAMAGES, Goal.LOST_SUPPLY):
            data["target"] = None
        elif data.get("target") is not None:
            data["target"] = float(data["target"])
        if not data.get("goal") and data.get("budget") is None and "budget" not in self.errors:
            self.add_error("budget", self.fields["budget"].error_messages["required"])
        for name in ("years_between", "shortest_project"):
            if data.get(name, 0) is None:
                data[name] = getattr(Scenario(), name)
        return data

    def values_of(self, record: Scenario) -> dict[str, Any]:
        usual, yearly = mode(record.budgets), dict(enumerate(record.budgets))
        differing = {
            f"budget_{index}": None if yearly.get(index) == usual else yearly.get(index)
            for index in range(YEARS.high)
        }
        return (
            super().values_of(record)
            | differing
            | {"years": len(yearly), "budget": None if record.goal else usual}
        )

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
        if data["goal"]:
            self.instance.budgets = [0] * data["years"]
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


class StreetPinForm(forms.Form):
    prefix = "works"

    street = forms.CharField(label=_("Street"), max_length=200)
    year = forms.IntegerField(
        label=_("Year of the road works"),
        min_value=YEAR.low,
        max_value=YEAR.high,
        required=False,
        help_text=_("Empty: do not dig it at all."),
    )
    reason = forms.CharField(label=_("Reason, if any"), max_length=300, required=False)
    whole = forms.BooleanField(label=_("Replace all its pipes then"), required=False)

    def pin(self, scenario: Scenario) -> StreetPin:
        """May raise ValidationError."""
        pin = StreetPin(scenario=scenario, **self.cleaned_data)
        pin.clean()
        return pin


class ProjectForm(forms.Form):
    """One of the four changes. The project's page has a small form for each."""

    action = forms.ChoiceField(choices=[(name, name) for name in ("move", "split", "join", "drop")])
    year = forms.IntegerField(required=False)
    sections = forms.MultipleChoiceField(required=False)
    other = forms.TypedChoiceField(coerce=int, required=False)
    reason = forms.CharField(max_length=300, required=False)

    def __init__(self, project: Project, neighbours: list[Project], data: Any) -> None:
        super().__init__(data)
        self.project, self.neighbours = project, {other.pk: other for other in neighbours}
        self.fields["sections"].choices = project.lines.values_list("code", "code")  # type: ignore[attr-defined]
        self.fields["other"].choices = [(pk, pk) for pk in self.neighbours]  # type: ignore[attr-defined]

    def carry_out(self, user: Any) -> None:
        """Raises Refusal."""
        data, project = self.cleaned_data, self.project
        if data["action"] == "split":
            project_actions.split(project, data["sections"], data["year"], user, data["reason"])
        elif data["action"] == "join":
            project_actions.join(project, self.neighbours.get(data["other"], project), user, data["reason"])
        elif data["action"] == "drop":
            project_actions.drop(project, user, data["reason"])
        else:
            project_actions.move(project, data["year"] or 0, user, data["reason"])


class WithdrawalForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=2000, widget=forms.Textarea(attrs={"rows": 3}))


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
