"""Circuit breakers for tests."""

import datetime

from network.breakers.models import Breaker, BreakerType, LogEntry
from network.breakers.published import add_published_types
from reliability.fuzzy.simulation import simulated_references

S35M, VMPE = "С-35М-630-10", "ВМПЭ-10-20-630"


def published_type(name=S35M):
    """A test that commits empties the tables, and with them what the migrations put there."""
    add_published_types(BreakerType)
    return BreakerType.objects.get(name=name)


def make_breaker(code="Q1", mechanical=0, switching=0, **fields):
    fields.setdefault("type", published_type())
    return Breaker.objects.create(code=code, mechanical_wear=mechanical, switching_wear=switching, **fields)


def make_entry(breaker, kind="interruption", date="2020-05-01", **fields):
    return LogEntry.objects.create(
        breaker=breaker, kind=kind, date=datetime.date.fromisoformat(date), **fields
    )


def reference_rows(count):
    known = simulated_references(count, seed=5)
    columns = (known.mechanical, known.switching, known.probability)
    return list(zip(*(column.round(4).tolist() for column in columns), strict=True))


def references_csv(count, heading="mechanical_wear,switching_wear,probability"):
    return "\n".join([heading, *(",".join(map(str, row)) for row in reference_rows(count))]).encode()
