"""Actions on a network's price list as a whole."""

import hashlib
from dataclasses import dataclass

from django.db import transaction
from django.http import QueryDict
from django.utils.translation import gettext as _

from decision_support.assessment.defaults import settings_of
from decision_support.assessment.models import AssessmentSettings, Price
from decision_support.pricing.forms import PriceRowForm
from network.history.deletion import Refused
from network.history.record import EditConflict
from network.pipes.models import Network


def fingerprint(network: Network) -> str:
    """Changes whenever a price or a diagnostic option is added, changed or deleted."""
    tables = (network.prices, network.inspection_options)
    versions = [sorted(table.values_list("pk", "version")) for table in tables]
    return hashlib.sha256(repr(versions).encode()).hexdigest()


def confirm_prices(network: Network, seen: str) -> None:
    """Vouch for the prices, provided that they are still those whose fingerprint was ``seen``."""
    settings = settings_of(network)
    if seen != fingerprint(network):
        raise EditConflict
    mark_confirmed(settings)


def mark_confirmed(settings: AssessmentSettings) -> None:
    if not settings.prices_confirmed:
        settings.prices_confirmed = True
        settings.save()


def check_not_last(price: Price) -> None:
    """An empty list would be filled with the examples again."""
    if not price.network.prices.exclude(pk=price.pk).exists():
        raise Refused(_("The price list needs at least one row. Add another before you delete this one."))


@dataclass(frozen=True)
class PriceTable:
    """The rows of one laying, edited together and stored all or nothing."""

    forms: list[PriceRowForm]
    lost_rows: bool  # someone deleted a row that the editor still had

    @classmethod
    def of(cls, network: Network, laying: str, posted: QueryDict | None) -> "PriceTable":
        shown = set(posted.getlist("row")) if posted else set()
        forms = [
            # A row that someone has added since is not in what was posted, and is left as it is.
            PriceRowForm(posted if str(row.pk) in shown else None, instance=row, prefix=str(row.pk))
            for row in network.prices.filter(laying=laying)
        ]
        return cls(forms, bool(shown - {form.prefix for form in forms}))

    def store(self) -> bool:
        with transaction.atomic():
            stored = [form.store() for form in self.forms if form.is_bound]
            whole = bool(stored) and all(stored) and not self.lost_rows
            transaction.set_rollback(not whole)
        return whole
