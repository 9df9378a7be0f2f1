from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from decision_support.accounts.models import NETWORK_ROLES, ApiToken, Role, User
from network.pipes.models import Network

ROLES = [
    (Role.CREW, _("Crew: records damages, inserts and diagnostics, and corrects its own entries")),
    (Role.PLANNER, _("Planner: also edits sections, prices and settings, imports and plans")),
    (Role.MANAGER, _("Manager: reads everything and changes nothing")),
    (Role.ADMIN, _("Admin: a planner who also manages people and tokens")),
]


class NetworkRolesForm(forms.ModelForm[Any]):
    """Edits ``network_roles``: a tick, and a role for each network."""

    template_name = "accounts/form.html"
    limited_help: Any = ""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        held = self.instance.network_roles
        self.fields["limited"] = forms.BooleanField(
            label=_("Only some networks"),
            required=False,
            initial=held is not None,
            help_text=self.limited_help,
        )
        choices = [("", _("No access")), *((role.value, role.label) for role in NETWORK_ROLES)]
        self.networks = {f"network_{network.pk}": network for network in Network.objects.all()}
        for name, network in self.networks.items():
            self.fields[name] = forms.ChoiceField(
                label=network.name, choices=choices, required=False, initial=(held or {}).get(str(network.pk))
            )

    @property
    def own_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in self.networks]

    @property
    def network_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.networks]

    def clean(self) -> None:
        if not self.cleaned_data.get("limited"):
            self.instance.network_roles = None
            return
        chosen = {str(network.pk): self.cleaned_data.get(name) for name, network in self.networks.items()}
        # A role in a deleted network is kept, since the deletion can be undone.
        roles = (self.instance.network_roles or {}) | chosen
        self.instance.network_roles = {key: role for key, role in roles.items() if role}


class AccountForm(NetworkRolesForm):
    limited_help = _("The role above then holds only for what belongs to no network, such as the breakers.")
    role = forms.ChoiceField(label=_("Role"), choices=ROLES, widget=forms.RadioSelect)


class NewPersonForm(AccountForm):
    class Meta:
        model = User
        fields = ["username", "first_name", "last_name", "role"]
        help_texts = {"username": _("What they sign in with. Give each other system an account of its own.")}


class PersonForm(AccountForm):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    class Meta:
        model = User
        fields = ["first_name", "last_name", "role", "is_active"]
        labels = {"is_active": _("May sign in")}
        help_texts = {
            "is_active": _("Untick for someone who has left. Their entries stay; their tokens are revoked.")
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.state = ascii([getattr(self.instance, name) for name in [*self.Meta.fields, "network_roles"]])
        self.initial = {**self.initial, "seen": self.state}

    def clean(self) -> None:
        super().clean()
        if self.cleaned_data.get("seen") not in ("", self.state):
            self.data = {name: self[name].data for name in self.fields} | {"seen": self.state}
            raise forms.ValidationError(
                _("Someone else changed this account after you opened it. Check its log, and save again.")
            )


class TokenForm(NetworkRolesForm):
    prefix = "token"
    limited_help = _("A token never does more than its account may.")

    class Meta:
        model = ApiToken
        fields = ["name", "valid_until"]
        help_texts = {
            "name": _("The program that will use it, such as GIS."),
            "valid_until": _("Empty: until it is revoked."),
        }

    def clean_valid_until(self) -> Any:
        day = self.cleaned_data["valid_until"]
        if day and day < timezone.localdate():
            raise forms.ValidationError(_("That day has passed."))
        return day
