"""Whether a network's data has moved on since a plan was solved."""

import math
from typing import Any

from django.db.models import Count, Exists, OuterRef, QuerySet, Sum
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from decision_support.assessment.models import AssessmentSettings, InspectionOption, Price, TreatmentPrice
from decision_support.assessment.window import window_end
from decision_support.planning.figures import Revision
from decision_support.planning.models import Decision, Line, Plan
from decision_support.supply.models import SupplySettings
from network.pipes.models import Damage, Diagnostic, InsertRepair, Network, Replacement, Section, Treatment
from network.topology.models import Node, TopologySettings, Valve

# The names are stored with each plan.
_KINDS = {
    "sections": (Section, "network", gettext_lazy("sections")),
    "damages": (Damage, "network", gettext_lazy("damages")),
    "inserts": (InsertRepair, "network", gettext_lazy("insert repairs")),
    "diagnostics": (Diagnostic, "network", gettext_lazy("diagnostics")),
    "replacements": (Replacement, "network", gettext_lazy("replacements")),
    "treatments": (Treatment, "network", gettext_lazy("treatments")),
    "nodes": (Node, "network", gettext_lazy("nodes")),
    "valves": (Valve, "network", gettext_lazy("valves")),
    "topology": (TopologySettings, "network", gettext_lazy("topology settings")),
    "supply": (SupplySettings, "network", gettext_lazy("supply settings")),
    "treatment_prices": (TreatmentPrice, "network", gettext_lazy("prices of treatments")),
    "decisions": (Decision, "section__network", gettext_lazy("decisions")),
    "prices": (Price, "network", gettext_lazy("prices")),
    "options": (InspectionOption, "network", gettext_lazy("diagnostic options")),
    "settings": (AssessmentSettings, "network", gettext_lazy("assessment settings")),
    "network": (Network, "pk", gettext_lazy("the network’s settings")),
}


def coming_year(network: Network) -> int:
    """The first calendar year of which the records cover nothing."""
    return math.ceil(window_end(network)) + 1


def revision_of(network: Network) -> Revision:
    """For each kind of record, three sums. Keys and versions only grow, so any write moves one of them."""
    return {
        name: _sums(model._base_manager.filter(**{link: network.pk}))
        for name, (model, link, _label) in _KINDS.items()
    }


def _sums(records: QuerySet[Any]) -> list[int]:
    sums = records.aggregate(count=Count("*"), keys=Sum("pk", default=0), versions=Sum("version", default=0))
    return [int(sums[name]) for name in ("count", "keys", "versions")]


def changes_since(plan: Plan, revision: Revision | None = None) -> str:
    """A sentence that names what has changed, other than an approved plan's own work; or else empty."""
    basis, changed = plan.figures.basis, []
    revision = dict(revision or revision_of(plan.scenario.network))
    if plan.scenario.approved_at and revision["replacements"] != basis.revision["replacements"]:
        planned = Line.objects.filter(
            plan=plan, year__isnull=False, section=OuterRef("section"), laid_on__lt=OuterRef("date")
        )
        revision["replacements"] = _sums(plan.scenario.network.replacements.exclude(Exists(planned)))
    for name, now in revision.items():
        then = basis.revision.get(name, [0, 0, 0])  # a kind of record that is newer than the plan
        if then != now:
            label, added = str(_KINDS[name][2]), now[0] - then[0]
            changed.append(f"{label} ({added:+d})".replace("-", "−") if added else label)
    if not changed:
        return ""
    return _("The data has moved on since this plan was solved: %(changes)s.") % {
        "changes": ", ".join(changed)
    }
