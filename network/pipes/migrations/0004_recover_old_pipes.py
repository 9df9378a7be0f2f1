from collections import defaultdict
from typing import Any

from django.db import migrations, models
from django.utils import timezone

PIPE = ("diameter", "laying", "material")
OLD = [f"old_{name}" for name in PIPE]


def recover(apps: Any, schema_editor: Any) -> None:
    """Give each stored replacement the old pipe that it would have kept when it was entered.

    All its past versions get the same, so that the history shows no change and an undo finds no conflict.
    """
    versions = apps.get_model("pipes", "HistoricalReplacement").objects
    sections = apps.get_model("pipes", "HistoricalSection").objects
    entered, latest = {}, {}
    for row in versions.order_by("history_id").values("id", "section_id", "date", "history_date", *OLD):
        entered.setdefault(row["id"], row["history_date"])
        latest[row["id"]] = row
    registers = defaultdict(list)
    replaced = sections.filter(id__in=versions.values("section_id")).order_by("history_date", "history_id")
    for key, at, *pipe in replaced.values_list("id", "history_date", *PIPE):
        registers[key].append((at, pipe))

    known: dict[int, list[Any]] = defaultdict(list)  # by section: the dates and old pipes found so far
    keys_by_pipe = defaultdict(list)
    for key, row in latest.items():
        register, date = registers[row["section_id"]], row["date"]
        eve = [pipe for at, pipe in register if timezone.localdate(at) < date]
        later = sorted((x for x in known[row["section_id"]] if x[0] > date), key=lambda x: x[0])
        then = [pipe for at, pipe in register if at <= entered[key]]
        sources = [[row[name] for name in OLD], *eve[-1:], *(pipe for _, pipe in later[:1]), *then[-1:]]
        old = tuple(next(filter(None, values), values[0]) for values in zip(*sources, strict=True))
        known[row["section_id"]].append((date, old))
        keys_by_pipe[old].append(key)
    for old, keys in keys_by_pipe.items():
        for rows in (apps.get_model("pipes", "Replacement").objects, versions):
            rows.filter(id__in=keys).update(**dict(zip(OLD, old, strict=True)))


class Migration(migrations.Migration):
    dependencies = [("pipes", "0003_evidence_and_places")]

    operations = [
        migrations.AddIndex(
            "section",
            models.Index(
                fields=["network"], condition=~models.Q(attributes={}), name="pipes_section_attributed"
            ),
        ),
        migrations.AddIndex(
            "damage",
            models.Index(fields=["network"], condition=models.Q(doubtful=True), name="pipes_damage_doubtful"),
        ),
        migrations.RunPython(recover, migrations.RunPython.noop),
    ]
