"""The model's validation, as forms and the API apply it."""

from collections.abc import Collection

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import IntegrityError, models
from django.utils.translation import gettext as _

from network.common.faults import outages_raised
from network.history.record import Record


def check_values(record: Record) -> None:
    """Check the fields and the rules between them. Asks nothing of the database."""
    record.derive()
    known = [
        field.name
        for field in record._meta.fields
        if field.is_relation and (not field.editable or getattr(record, field.attname) is not None)
    ]
    record.clean_fields(exclude=known)
    record.clean()


@outages_raised()
def check_unique(record: Record, shown: Collection[str]) -> None:
    """Refuse a twin of another record, at the last of the constraint's fields that is ``shown``."""
    record.derive()
    for constraint in record._meta.constraints:
        if isinstance(constraint, models.UniqueConstraint):
            try:
                constraint.validate(type(record), record)  # type: ignore[attr-defined]
            except ValidationError as error:
                place = next((name for name in reversed(constraint.fields) if name in shown), None)
                raise ValidationError({place or NON_FIELD_ERRORS: error.messages}) from error
    record.validate_unique()


def refusal_of(model: type[Record], error: IntegrityError) -> str:
    """Words for what the database refused, as when two people take one code at the same moment."""
    name = getattr(getattr(error.__cause__, "diag", None), "constraint_name", None)
    for constraint in model._meta.constraints:
        if constraint.name == name:
            return str(constraint.get_violation_error_message())
    return _("This clashes with another record, which may have been changed just now. Nothing was saved.")
