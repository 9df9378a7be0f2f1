"""The settings of each kind of study. Pages, the API and the commands all validate through these."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _


class ValuesForm(forms.Form):
    """A form whose values are stored as JSON."""

    @classmethod
    def checked(cls, given: dict[str, Any], **arguments: Any) -> dict[str, Any]:
        """Validate values that come from the API or a command. Raises ``ValidationError`` by field."""

        def as_typed(value: Any) -> Any:
            return (
                [*map(str, value)]
                if isinstance(value, list)
                else value
                if isinstance(value, dict)
                else str(value)
            )

        form = cls({name: as_typed(value) for name, value in given.items() if value is not None}, **arguments)
        errors: dict[str, Any] = dict(form.errors.as_data())
        for name, value in given.items():
            field = form.fields.get(name)
            if field is None:
                message = _("There is no such option. The options are: %s.") % ", ".join(form.fields)
                errors[name] = message
            elif isinstance(field, forms.BooleanField) and not isinstance(value, bool | None):
                errors[name] = _("Give true or false.")
        if errors:
            raise ValidationError(errors)
        return form.values()

    def values(self) -> dict[str, Any]:
        """What was filled in, with whole numbers as they were typed."""
        filled = {name: value for name, value in self.cleaned_data.items() if value}
        return filled | {
            name: int(v) for name, v in filled.items() if isinstance(v, float) and v.is_integer()
        }

    def check_order(self, first: str, second: str) -> None:
        low, high = self.cleaned_data.get(first), self.cleaned_data.get(second)
        if low and high and low > high:
            self.add_error(second, _("The end of the range lies before its start."))

    def check_together(self, *names: str) -> None:
        missing = [name for name in names if name not in self.errors and not self.cleaned_data.get(name)]
        if len(missing) == 1:
            self.add_error(missing[0], _("Fill in both values, or neither."))


class CompetingRisksSettings(ValuesForm):
    merge = forms.JSONField(label=_("Merged causes"), required=False)

    def clean_merge(self) -> dict[str, str]:
        """Causes, each with the name that it is counted under."""
        merge = self.cleaned_data["merge"] or {}
        texts = [*merge, *merge.values()] if isinstance(merge, dict) else [None]
        if not all(isinstance(text, str) and "\x00" not in text for text in texts):
            raise ValidationError(_("Give each cause the name to count it under."))
        if any(len(group) > 200 for group in merge.values()):
            raise ValidationError(_("A name can have 200 characters at most."))
        return {cause: group.strip() for cause, group in merge.items() if group.strip()}


class LifeCycleSettings(ValuesForm):
    knee = forms.IntegerField(
        label=_("Knee, years"),
        help_text=_("The age at which wear-out starts. Empty: as the data suggest."),
        required=False,
        min_value=1,
        max_value=300,
    )
    bin_width = forms.IntegerField(
        label=_("Narrowest bin of ages, years"),
        help_text=_("Bins are widened until most hold a failure."),
        required=False,
        min_value=1,
        max_value=20,
    )
    segment_length = forms.FloatField(
        label=_("Segment length, m"),
        help_text=_("For the reliability. Empty: 1,000 m."),
        required=False,
        min_value=0.001,
        max_value=1e7,
    )


def _amount(label: Any, help_text: Any = "") -> forms.FloatField:
    return forms.FloatField(label=label, help_text=help_text, required=False, min_value=1e-6, max_value=1e15)


class LifetimesSettings(ValuesForm):
    failure_cost = _amount(_("Cost of a failure"), _("With the replacement that follows it."))
    planned_cost = _amount(
        _("Cost of a planned replacement"), _("Both costs give the best age to replace at.")
    )
    shape = forms.FloatField(
        label=_("Weibull shape, if known"),
        help_text=_("From like parts elsewhere. Only the scale is then fitted, and one failure is enough."),
        required=False,
        min_value=0.05,
        max_value=50,
    )
    by_cause = forms.BooleanField(label=_("Also fit each cause of failure"), required=False)
    mean_life_from = _amount(_("Mean life is at least"))
    mean_life_to = _amount(
        _("Mean life is at most"),
        _("For 5 to 50 units: a range known from elsewhere, in the data’s unit, gives a corrected rate."),
    )

    def clean(self) -> None:
        self.check_together("failure_cost", "planned_cost")
        self.check_together("mean_life_from", "mean_life_to")
        low, high = self.cleaned_data.get("mean_life_from"), self.cleaned_data.get("mean_life_to")
        if low and high and low >= high:
            self.add_error("mean_life_to", _("The range must end above its start."))
