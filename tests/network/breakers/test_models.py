import datetime
import importlib

import pytest
from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from network.breakers.models import BreakerType, LogEntry
from tests.support.breakers import make_breaker, published_type

pytestmark = pytest.mark.django_db


def assert_refused_twice(record, field):
    """By validation, which names the field, and by the database."""
    with pytest.raises(ValidationError) as refusal:
        record.full_clean(validate_constraints=False)
    assert field in refusal.value.message_dict
    with pytest.raises(IntegrityError), transaction.atomic():
        record.save()


def test_the_migration_adds_the_three_published_types():
    BreakerType.objects.all().delete()
    importlib.import_module("network.breakers.migrations.0002_published_types").add(apps, None)
    columns = ("name", "voltage", "breaking_current", "operations", "breaking_interruptions", "current_scale")
    assert set(BreakerType.objects.values_list(*columns)) == {
        ("С-35М-630-10", 35, 10, 5000, 17, None),
        ("ВМПЭ-10-20-630", 10, 20, 1500, 10, 7.83),
        ("ВТ-35-630", 35, 12.5, 3000, 15, 8.56),
    }


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("breaking_current", 0.5),
        ("rated_interruptions", None),
        ("rated_interruptions", 17),
        ("operations", 0),
    ],
)
def test_a_type_without_a_sound_wear_curve_is_refused(field, value):
    kind = published_type()
    setattr(kind, field, value)
    assert_refused_twice(kind, field)


@pytest.mark.parametrize(
    ("fields", "faulty"),
    [
        ({"kind": "interruption"}, "current"),
        ({"kind": "interruption", "current": -1}, "current"),
        ({"kind": "interruption", "current": 5, "count": 0}, "count"),
        ({"kind": "interruption", "current": 5, "switching_wear": 0.2}, "switching_wear"),
        ({"kind": "operation", "current": 5}, "current"),
        ({"kind": "overhaul", "count": 2}, "count"),
        ({"kind": "estimate"}, "mechanical_wear"),
        ({"kind": "estimate", "switching_wear": 35}, "switching_wear"),
        ({"kind": "repainting"}, "kind"),
    ],
)
def test_an_entry_that_does_not_fit_its_kind_is_refused(fields, faulty):
    assert_refused_twice(LogEntry(breaker=make_breaker(), date=datetime.date(2020, 1, 1), **fields), faulty)


def test_a_current_in_amperes_is_refused_and_a_slight_overload_is_not():
    entry = LogEntry(breaker=make_breaker(), date=datetime.date(2020, 1, 1), kind="interruption", current=11)
    entry.full_clean()
    entry.current = 300
    with pytest.raises(ValidationError, match="can break 10 kA"):
        entry.full_clean()
