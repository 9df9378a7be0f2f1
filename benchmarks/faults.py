"""Rounds of killing or freezing a random process of ``sippr serve``, while programs write to it.

    ./run benchmark faults [ROUNDS [SEED [MOST_SECONDS]]]

It runs an installation of its own in a temporary folder, and signals only that one's processes.
The seed fixes the faults; how they fall among the writes is up to the machine.
"""

import http.client
import itertools
import json
import random
import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import Any

import psutil
import psycopg2

from benchmarks.report import print_targets
from tests.support.installation import Installation, Visitor, is_alive
from tests.support.worker import free_port, wait_for

SECTIONS = 40
#: A word of the command line, and which of the processes that have it, parents first.
VICTIMS = {
    "launcher": ("", slice(0)),
    "PostgreSQL": ("bin/postgres", slice(1)),
    "a database connection": ("postgres: sippr", slice(None)),
    "a server's keeper": ("launcher.keeper", slice(None)),
    "Valkey": ("valkey-server", slice(1)),
    "gunicorn": ("gunicorn", slice(1)),
    "a web process": ("gunicorn", slice(1, None)),
    "a worker for long jobs": ("--queues=default", slice(None)),
    "the quick worker": ("--queues=quick", slice(None)),
    "the scheduler": (" beat ", slice(None)),
}


class Writers:
    """Every request is a good one, so any answer but success or 503 is a false refusal."""

    def __init__(self, visitor: Visitor) -> None:
        self.visitor, self.over, self.finished = visitor, Event(), Event()
        self.numbers = itertools.count()
        self.acknowledged: list[str] = []
        self.answers: list[int | str] = []
        self.refusals: list[str] = []

    def _send(self, path: str, body: Any) -> bool:
        try:
            status, text = self.visitor.post_json(path, body)
        except (OSError, http.client.HTTPException):
            self.answers.append("no answer")
            return False
        self.answers.append(status)
        if status not in (200, 201, 503):
            self.refusals.append(f"{status} {text[:200]}")
        return status in (200, 201)

    def _damage(self, *, coded: bool) -> dict[str, str]:
        number = next(self.numbers)
        row = {"network": "town", "section": str(number % SECTIONS), "note": f"mark {number}"}
        return row | {"date": f"{2001 + number % 19}-03-01", "code": f"act {number}" if coded else ""}

    def post_once(self, coded: bool) -> None:
        while not self.over.wait(0.2):
            if self._send("/api/v1/damages/", row := self._damage(coded=coded)):
                self.acknowledged.append(row["note"])

    def upsert_until_stored(self) -> None:
        """As docs/api.md tells a program to."""
        while not self.over.wait(0.3):
            rows = [self._damage(coded=True) for _ in range(3)]
            wait_for(
                lambda rows=rows: self._send("/api/v1/damages/bulk/", rows) or time.sleep(0.2), "a write"
            )
            self.acknowledged += [row["note"] for row in rows]

    def follow(self, seen: set[str]) -> None:
        """Read the feed of changes throughout, and to its end afterwards."""
        query = "collection=damages"
        tries_left = 60
        while tries_left:
            tries_left -= (last := self.finished.wait(1))
            with suppress(OSError, http.client.HTTPException):
                status, text = self.visitor.ask(f"/api/v1/changes/?{query}")
                if status == 200:
                    answer = json.loads(text)
                    seen |= {change["record"]["note"] for change in answer["results"]}
                    query = f"collection=damages&since={answer['cursor']}"
                    if last and not answer["more"]:
                        return


class Site:
    def __init__(self, sippr: Installation) -> None:
        self.sippr, self.port = sippr, free_port()
        self.start()

    def start(self) -> None:
        self.serve, self.visitor = self.sippr.serve("--port", self.port, "--concurrency", 1)

    def victim(self, kind: str, draw: float) -> psutil.Process:
        if kind == "launcher":
            return self.serve.process
        word, which = VICTIMS[kind]
        found = wait_for(lambda: self.serve.find(word)[which], kind)
        return found[int(draw * len(found))]

    def kill(self, process: psutil.Process) -> None:
        if process is not self.serve.process:
            with suppress(psutil.NoSuchProcess):
                process.kill()
            return
        orphans = self.serve.descendants()
        process.send_signal(signal.SIGKILL)
        self.serve.finish()
        wait_for(lambda: not any(map(is_alive, orphans)), "its processes to end")
        self.start()

    def freeze(self, process: psutil.Process, seconds: float) -> None:
        with suppress(psutil.NoSuchProcess):
            process.suspend()
            try:
                time.sleep(seconds)
            finally:
                process.resume()

    def has_caught_up(self) -> bool:
        newest = "SELECT damages FROM assessment_run ORDER BY id DESC LIMIT 1"
        with suppress(psycopg2.OperationalError):
            return self.sippr.query(f"SELECT ({newest}) = count(*) FROM pipes_damage") == [(True,)]
        return False


def run_rounds(
    site: Site, rounds: int, seed: int, deadline: float, acknowledged: Callable[[], int]
) -> Counter[str]:
    chance, done = random.Random(seed), Counter[str]()
    for number in range(rounds):
        if time.monotonic() > deadline:
            break
        kind = chance.choices(list(VICTIMS), [1 if name == "launcher" else 3 for name in VICTIMS])[0]
        killing, draw, seconds = chance.random() < 0.6, chance.random(), chance.choice([0.5, 1, 1, 2, 8])
        process = site.victim(kind, draw)
        site.kill(process) if killing else site.freeze(process, seconds)
        done["killed" if killing else "frozen"] += 1
        before = acknowledged()
        wait_for(
            lambda before=before: acknowledged() > before + 3, f"writes after round {number + 1} ({kind})"
        )
    return done


def main(rounds: int = 100, seed: int = 1, most_seconds: int = 3600) -> None:
    deadline = time.monotonic() + most_seconds
    with (
        tempfile.TemporaryDirectory() as folder,
        Installation(Path(folder, "data"), WEB_CONCURRENCY="2", SIPPR_SWEEP_SECONDS="5") as sippr,
    ):
        site = Site(sippr)
        visitor = Visitor(site.visitor.url)
        token = sippr.output_of("add_user", "writer", "--role", "planner", "--token").split()[-1]
        visitor.headers["Authorization"] = f"Token {token}"
        visitor.post_json("/api/v1/networks/", {"name": "town", "observed_from": 2000, "observed_to": 2020})
        rows = [
            {"network": "town", "code": str(n), "commissioned": 1960 + n, "length": 99}
            for n in range(SECTIONS)
        ]
        assert visitor.post_json("/api/v1/sections/bulk/", rows)[0] == 200

        writers, followed = Writers(visitor), set[str]()
        with ThreadPoolExecutor(4) as pool:
            follower = pool.submit(writers.follow, followed)
            writing = [pool.submit(writers.post_once, coded) for coded in (True, False)]
            writing.append(pool.submit(writers.upsert_until_stored))
            try:
                faults = run_rounds(site, rounds, seed, deadline, lambda: len(writers.acknowledged))
            finally:
                writers.over.set()
                wait(writing)
                writers.finished.set()
            for thread in (*writing, follower):
                thread.result()
        stored = Counter(note for (note,) in sippr.query("SELECT note FROM pipes_damage"))
        ((versions,),) = sippr.query("SELECT count(*) FROM pipes_historicaldamage")
        site.visitor.wait_until_healthy()
        started = time.monotonic()
        wait_for(site.has_caught_up, "the results to catch up", seconds=400)
        catching_up = time.monotonic() - started

    print(f"Seed {seed}: {dict(faults)}. Answers: {dict(Counter(writers.answers))}.")
    print(f"{len(writers.acknowledged):,} writes acknowledged. Results caught up in {catching_up:.0f} s.")
    print(*writers.refusals[:5], sep="\n")
    counts = {
        "acknowledged writes lost": len(set(writers.acknowledged) - set(stored)),
        "writes doubled": stored.total() - len(stored),
        "false refusals": len(writers.refusals),
        "records without exactly one version": abs(versions - stored.total()),
        "records that the feed of changes missed": len(set(stored) - followed),
    }
    print_targets(
        ("rounds", str(faults.total()), str(rounds), faults.total() == rounds),
        *((what, str(count), "0", count == 0) for what, count in counts.items()),
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
