from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from decision_support.supply.models import CLIMATE, CONSTANTS, PRICES, Rates, SupplySettings
from decision_support.supply.standing import solved_scenarios
from network.common.figures import currency_sign
from network.history.forms import RecordForm
from network.pipes.models import Network
from network.topology.models import TopologySettings


class SupplySettingsForm(RecordForm[SupplySettings]):
    class Meta:
        model = SupplySettings
        fields = [*PRICES, *CLIMATE, "rates", "trunk_diameter", *CONSTANTS]

    @property
    def price_unit(self) -> str:
        network = self.instance.network
        unit = TopologySettings.of(network).unit or gettext("unit of load")
        words = {"currency": currency_sign(network.currency), "unit": unit}
        return gettext("Prices are in %(currency)s for 1 %(unit)s that is cut off for one hour.") % words

    @property
    def groups(self) -> dict[str, list[forms.BoundField]]:
        names = {
            "prices": PRICES,
            "climate": (*CLIMATE, "rates"),
            "constants": ("trunk_diameter", *CONSTANTS),
        }
        return {group: [self[name] for name in fields] for group, fields in names.items()}

    @property
    def constants_need_a_look(self) -> bool:
        return any(field.errors for field in self.groups["constants"])


class ReliabilityChoices(forms.Form):
    """What the address of a page of reliability may say."""

    q = forms.CharField(label=_("Consumer"), required=False, max_length=200)
    rates = forms.ChoiceField(label=_("Failure rates"), choices=Rates.choices, required=False)
    plan: Any = forms.ModelChoiceField(None, label=_("Before and after the plan"), required=False)

    def __init__(self, query: Any, network: Network, settings: SupplySettings) -> None:
        super().__init__({"rates": settings.rates, **query.dict()})
        field: Any = self.fields["plan"]
        field.queryset, field.empty_label = solved_scenarios(network), _("No plan")
