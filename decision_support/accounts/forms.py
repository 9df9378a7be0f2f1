from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from decision_support.accounts.models import Role, User

ROLES = [
    (Role.CREW, _("Crew: records damages, inserts and diagnostics, and corrects its own entries")),
    (Role.PLANNER, _("Planner: also edits sections, prices and settings, imports and plans")),
    (Role.MANAGER, _("Manager: reads everything and changes nothing")),
    (Role.ADMIN, _("Admin: a planner who also manages people and tokens")),
]


class NewPersonForm(forms.ModelForm[User]):
    role = forms.ChoiceField(label=_("Role"), choices=ROLES, widget=forms.RadioSelect)

    class Meta:
        model = User
        fields = ["username", "first_name", "last_name", "role"]
        help_texts = {"username": _("What they sign in with. Give each other system an account of its own.")}


class PersonForm(forms.ModelForm[User]):
    role = forms.ChoiceField(label=_("Role"), choices=ROLES, widget=forms.RadioSelect)
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    class Meta:
        model = User
        fields = ["first_name", "last_name", "role", "is_active"]
        labels = {"is_active": _("May sign in")}
        help_texts = {
            "is_active": _("Untick for someone who has left. Their entries stay; their token is revoked.")
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.state = ascii([getattr(self.instance, name) for name in self.Meta.fields])
        self.initial = {**self.initial, "seen": self.state}

    def clean(self) -> None:
        if self.cleaned_data.get("seen") not in ("", self.state):
            self.data = {name: self[name].data for name in self.Meta.fields} | {"seen": self.state}
            raise forms.ValidationError(
                _("Someone else changed this account after you opened it. Check its log, and save again.")
            )
