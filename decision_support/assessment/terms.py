"""What the parts of the cost model are called, by what a network carries.

The model is a heat network's: a yearly pressure test finds most damages, and those that it misses break in
the heating season. Water and gas networks have neither, so the same figures go by other names there.
"""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from decision_support.assessment.models import Price
from network.common.generics import StrOrPromise
from network.pipes.models import DiagnosticMethod, Medium, Network


@dataclass(frozen=True)
class Terms:
    no_survey: StrOrPromise
    routine: StrOrPromise
    routine_included: StrOrPromise
    missed: StrOrPromise
    of_them_missed: StrOrPromise
    missed_explained: StrOrPromise
    renamed_prices: dict[str, StrOrPromise]

    @property
    def options(self) -> dict[str, str]:
        """The methods as options to choose from. A recorded diagnostic keeps its method's own name."""
        names = dict(DiagnosticMethod.choices) | {DiagnosticMethod.PRESSURE_TEST.value: self.no_survey}
        return {method: str(name) for method, name in names.items()}

    def price(self, field: str) -> str:
        if field == "lost_supply":  # follows from the outages, so the price list has no such field
            return str(_("lost supply, a damage in service"))
        usual = Price._meta.get_field(field).verbose_name  # type: ignore[union-attr]
        return str(self.renamed_prices.get(field, usual))


HEAT = Terms(
    no_survey=_("The pressure test alone"),
    routine=_("Pressure tests"),
    routine_included=_("Every option includes the yearly pressure test."),
    missed=_("Damages in the heating season"),
    of_them_missed=_("Of them in the heating season"),
    missed_explained=_("A damage that diagnostics miss breaks in the heating season, and costs an extra."),
    renamed_prices={},
)
OTHER = Terms(
    no_survey=_("No survey"),
    routine=_("Routine checks"),
    routine_included=_("Every option includes the routine checks."),
    missed=_("Emergencies"),
    of_them_missed=_("Of them emergencies"),
    missed_explained=_("A damage that diagnostics miss becomes an emergency, and costs an extra."),
    renamed_prices={
        "pressure_test": _("routine checks, per metre a year"),
        "winter_rupture": _("emergency extra, rupture"),
        "winter_pinhole": _("emergency extra, pinhole"),
    },
)


def terms_of(network: Network) -> Terms:
    return HEAT if network.medium == Medium.HEAT else OTHER
