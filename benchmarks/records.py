"""Journals, search, history and a small undo, with 100,000 simulated sections and their damages."""

from typing import Any

from benchmarks.large_network import set_up_django, store_network
from benchmarks.report import print_targets
from benchmarks.served import p95, seconds_for

SECTIONS, ROUNDS = 100_000, 5
PAGES = {
    "sections": ["sections/", "sections/?q=street+17", "sections/?page=1500", "sections/?sort=-length"],
    "damage journal": [
        "journal/",
        "journal/?year=2015&cause=weld",
        "journal/?season=heating",
        "journal/?district=District+3",
        "journal/?q=street+17",
        "journal/?page=5000",
    ],
    "finding a section": ["find/?q=tk-4711", "find/?q=street", "find/?q=1"],
}


def timings(client: Any, paths: list[str]) -> list[float]:
    def get(path: str) -> None:
        assert client.get(path).status_code == 200, path

    get(paths[0])  # loads the templates
    return [seconds_for(get, path) for _ in range(ROUNDS) for path in paths]


def deletion_and_undo(record: Any, user: Any) -> tuple[float, float]:
    from network.history.changes import change_set
    from network.history.deletion import delete_record
    from network.history.models import Source
    from network.history.undo import undo

    with change_set(Source.COMMAND, user) as changes:
        deleting = seconds_for(delete_record, record)
    return deleting, seconds_for(undo, changes, user)


def main() -> None:
    set_up_django()
    from django.db import connection
    from django.test import Client

    from decision_support.accounts.models import Role, User

    network = store_network("simulated", SECTIONS)
    user, damages = User.objects.create(username="planner", role=Role.PLANNER), network.damages.count()
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    slow = {
        name: p95(timings(client, [f"/networks/{network.pk}/{path}" for path in paths]))
        for name, paths in PAGES.items()
    }
    slow["API page of damages"] = p95(timings(client, ["/api/v1/damages/?network=simulated&page=20"]))
    section = sum(deletion_and_undo(network.sections.first(), user))
    deletion_and_undo(network, user)
    assert network.damages.count() == damages
    connection.cursor().execute("VACUUM ANALYZE")
    slow["history, listing both"] = p95(timings(client, ["/history/"]))
    print_targets(
        *((f"{x}, 95th percentile", f"{s * 1000:.0f} ms", "under 300 ms", s < 0.3) for x, s in slow.items()),
        ("deleting a section and undoing it", f"{section:.2f} s", "under 1 s", section < 1),
    )


if __name__ == "__main__":
    main()
