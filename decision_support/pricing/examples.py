"""Example prices, brought to the scale of a utility's own from one figure that it knows."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from decision_support.assessment.models import AssessmentSettings, InspectionOption, Price
from decision_support.assessment.models.price import PRICE_FIELDS
from decision_support.pricing.price_list import fingerprint
from network.history.bulk import update_with_history
from network.history.record import EditConflict
from network.jobs.locks import lock_until_commit
from network.pipes.models import Network


def are_examples(network: Network) -> bool:
    return not AssessmentSettings.objects.filter(network=network, prices_confirmed=True).exists()


def scale_examples(row: Price, price: str, amount: float, seen: str) -> None:
    """Multiply every price of the list and of the surveys alike, so that ``row`` has ``amount`` as ``price``.

    ``seen`` is the fingerprint of the prices that the planner was looking at.
    """
    network = row.network
    if not getattr(row, price):
        raise ValidationError(_("That price is 0 in the examples, so nothing can be scaled from it."))
    factor = amount / getattr(row, price)
    with transaction.atomic():
        lock_until_commit("defaults", network.pk)
        if seen != fingerprint(network) or not are_examples(network):
            raise EditConflict
        rows, options = list(network.prices.all()), list(network.inspection_options.filter(survey__gt=0))
        for one in rows:
            _scale(one, PRICE_FIELDS, factor)
            if one.pk == row.pk:
                setattr(one, price, amount)
        for option in options:
            _scale(option, ("survey",), factor)
        update_with_history(rows)
        update_with_history(options)


def _scale(record: Price | InspectionOption, fields: tuple[str, ...], factor: float) -> None:
    for name in fields:
        setattr(record, name, float(f"{getattr(record, name) * factor:.3g}"))
    try:
        record.clean_fields()
    except ValidationError:
        raise ValidationError(_("That would put other prices out of range. Check the amount.")) from None
