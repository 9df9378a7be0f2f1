"""A report becomes a damage, or joins one that is recorded already."""

from django.core.exceptions import ValidationError
from django.db.models import Case, Q, When
from django.utils.translation import gettext as _

from network.common.folding import matching
from network.crews.models import DamageReport
from network.history.changes import one_change_set
from network.history.record import EditConflict
from network.history.validation import check_unique, check_values
from network.pipes.models import Damage, InsertRepair, Network, Section
from network.pipes.photos import MOST_PHOTOS
from network.pipes.placing import FAR, measure

#: What a damage takes over from its report.
CARRIED = (
    "code",
    "date",
    "date_precision",
    "longitude",
    "latitude",
    "kind",
    "cause",
    "cost",
    "note",
    "photos",
)


def _locked(report: DamageReport, version: int | None) -> DamageReport:
    stored = DamageReport.objects.select_for_update(no_key=True).filter(pk=report.pk).first()
    if stored is None or version not in (None, stored.version) or stored.damage_id:
        raise EditConflict
    return stored


@one_change_set()
def place(
    report: DamageReport, section: Section, position: float | None = None, version: int | None = None
) -> Damage:
    """The damage is its reporter's entry. Raises ``ValidationError`` or ``EditConflict``."""
    report = _locked(report, version)
    damage = Damage(section=section, position=position, created_by_id=report.created_by_id)
    for name in CARRIED:
        setattr(damage, name, getattr(report, name))
    if fit := measure(section, report.longitude, report.latitude):
        damage.distance = fit.distance
        if position is None and fit.distance <= FAR:
            damage.position = fit.position
    check_values(damage)
    check_unique(damage, ())
    damage.save()
    _settle(report, damage)
    return damage


@one_change_set()
def join(report: DamageReport, damage: Damage, version: int | None = None) -> Damage:
    """The report tells of this damage, which takes from it what it lacked."""
    report = _locked(report, version)
    for name in ("kind", "cause", "note"):
        setattr(damage, name, getattr(damage, name) or getattr(report, name))
    damage.cost = report.cost if damage.cost is None else damage.cost
    damage.photos = list(dict.fromkeys([*damage.photos, *report.photos]))[:MOST_PHOTOS]
    damage.save()
    _settle(report, damage)
    return damage


def _settle(report: DamageReport, damage: Damage) -> None:
    if report.insert_length and not InsertRepair.objects.filter(damage=damage).exists():
        InsertRepair.objects.create(
            damage=damage,
            section=damage.section,
            date=damage.date,
            position=damage.position,
            length=report.insert_length,
            created_by_id=report.created_by_id,
        )
    report.damage, report.dismissed = damage, ""
    report.save()


@one_change_set()
def dismiss(report: DamageReport, reason: str, version: int | None = None) -> None:
    if not reason:
        raise ValidationError(_("Say why it is dismissed."))
    report = _locked(report, version)
    report.dismissed = reason
    report.save()


def sections_named_in(network: Network, text: str, most: int = 10) -> list[Section]:
    """Those that have the most of its words. An address has words that no register has, so one is enough."""
    words = [word.strip(".,;:()") for word in text.split()][:12]
    telling = [word for word in words if len(word) > 3] or list(filter(None, words))
    if not telling:
        return []
    found = network.sections.filter(Q(*map(matching, telling), _connector=Q.OR)).defer("geometry")
    score = sum(Case(When(matching(word), then=len(word)), default=0) for word in words if word)
    return list(found.alias(score=score).order_by("-score", "sort_key")[:most])
