"""The models' own rules, the same that forms and the API apply, run over many rows without queries."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext as _

from network.importing.fields import Field
from network.importing.kinds import ImportPlan
from network.importing.plans import Entry, batches
from network.importing.rows import Rows
from network.importing.spelling import quoted


def check_values(plan: ImportPlan, rows: Rows) -> None:
    """Put each value in the form in which it is stored, or refuse its row."""
    for name, column in rows.values.items():
        if name in plan.kind.references:
            continue
        field: Any = plan.kind.model_field(name)
        if _takes_any_text(field) and max(map(len, filter(None, column)), default=0) <= field.max_length:
            empty = None if name in plan.kind.related_fields else cleaned(field, None)
            column[:] = [value or empty for value in column]
            continue
        if _is_within_bounds(field, column):
            continue
        empty = None if name in plan.kind.related_fields else cleaned(field, None)
        kinds = set(map(type, column))
        if any(issubclass(kind, dict | list) for kind in kinds):
            stored = results = [empty if value is None else cleaned(field, value) for value in column]
        else:
            known = {value: empty if value is None else cleaned(field, value) for value in set(column)}
            stored, results = list(map(known.__getitem__, column)), list(known.values())
        if any(isinstance(result, ValidationError) for result in results):
            for number, value, result in zip(rows.numbers, column, stored, strict=True):
                if isinstance(result, ValidationError):
                    cause = " ".join(result.messages)
                    is_whole = isinstance(value, dict | list)
                    plan.refuse(number, name, cause if is_whole else f"{quoted(value)} — {cause}")
        column[:] = stored


def _takes_any_text(field: Any) -> bool:
    """Whether its only rule is a greatest length, which a whole column can be held to at once."""
    is_text = (
        isinstance(field, models.CharField | models.TextField) and field.max_length and not field.choices
    )
    return bool(is_text) and all(isinstance(rule, MaxLengthValidator) for rule in field.validators)


def _is_within_bounds(field: Any, column: list[Any]) -> bool:
    """Whether a column of optional numbers passes by its least and its greatest."""
    rules = (MinValueValidator, MaxValueValidator)
    if not (
        type(field) is models.FloatField
        and field.null
        and all(isinstance(x, rules) for x in field.validators)
    ):
        return False
    numbers = [value for value in column if value is not None]
    if not numbers or set(map(type, numbers)) != {float} or not math.isfinite(sum(numbers)):
        return False
    return not any(isinstance(cleaned(field, end(numbers)), ValidationError) for end in (min, max))


def cleaned(field: "models.Field[Any, Any]", value: Any) -> Any:
    """The value as it is stored, or the `ValidationError` that refuses it."""
    if value is None:
        return None if field.null else field.get_default()
    if isinstance(field, models.DecimalField):
        value = Decimal(f"{value:.{field.decimal_places}f}")
    try:
        value = field.clean(value, None)
        if isinstance(field, models.TextField) and field.max_length:
            field.formfield().run_validators(value)  # type: ignore[union-attr]  # only its form holds that limit
    except ValidationError as error:
        return error.with_traceback(None)
    return value


def check_records(plan: ImportPlan, lacking: Sequence[Field]) -> None:
    """Hold each new or changed record, whole, to its model's `clean`."""
    kind = plan.kind
    # One instance serves every new row, since they all set the same fields. Making each its own is slow.
    blank = kind.model(**kind.scope(plan.network))

    def is_complete(entry: Entry) -> bool:
        if missing := [str(field.label) for field in lacking if entry.values.get(field.name) is None]:
            cause = _("no such record is stored, and a new one needs: %s") % ", ".join(missing)
            plan.refuse(entry.row, kind.key, cause)
        return not missing

    complete = filter(is_complete, plan.added) if lacking else plan.added
    plan.added = [entry for entry in complete if _passes(plan, entry, blank)]
    changed = []
    for batch in batches(plan.changed):
        stored = kind.model._base_manager.in_bulk([entry.pk for entry in batch])
        # One that has just been deleted stays in the plan, so that storing reports the conflict.
        changed += [
            entry for entry in batch if entry.pk not in stored or _passes(plan, entry, stored[entry.pk])
        ]
    plan.changed = changed


def _passes(plan: ImportPlan, entry: Entry, record: models.Model) -> bool:
    # Straight into the instance, since a descriptor for each value would take most of the time.
    own = record.__dict__
    own.update(entry.values)
    for name, records in plan.referenced.items():
        pk = own[name + "_id"] = own.pop(name)
        record._state.fields_cache[name] = records.get(pk)
    try:
        record.clean()
    except ValidationError as error:
        for name, causes in error.update_error_dict({}).items():
            plan.refuse(entry.row, name, " ".join(ValidationError(causes).messages))
        return False
    return True
