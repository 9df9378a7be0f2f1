"""The real ``sippr serve`` on loopback, over the benchmark's database, and people who use it."""

import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from urllib.parse import urlencode

import numpy as np

from benchmarks.known_networks import LAST_YEAR
from tests.support.installation import Installation, Visitor

PASSWORD = "only for this benchmark"


@contextmanager
def serving() -> Iterator[str]:
    """Yields the site's address."""
    servers = {name: os.environ[name] for name in ("DATABASE_URL", "REDIS_URL")}
    folder = os.environ["SIPPR_DATA_DIR"] + "-served"
    with Installation(folder, SIPPR_SWEEP_SECONDS="15", **servers) as installation:
        _, visitor = installation.serve()
        visitor.wait_until_healthy()
        yield visitor.url


def signed_in(url: str, name: str, role: str) -> Visitor:
    from decision_support.accounts.models import User

    User.objects.create_user(name, password=PASSWORD, role=role)
    visitor = Visitor(url)
    visitor.sign_in(name, PASSWORD)
    return visitor


def fetch(visitor: Visitor, path: str) -> str:
    status, page = visitor.ask(path)
    if status != 200:
        raise RuntimeError(f"{path} answered {status}")
    return page


def seconds_for(action: Any, *args: Any) -> float:
    started = time.perf_counter()
    action(*args)
    return time.perf_counter() - started


def p95(seconds: list[float]) -> float:
    return float(np.percentile(seconds, 95))


def damage_form(visitor: Visitor, section_id: int) -> dict[str, str]:
    """The hidden fields of the card's form, as a browser would send them back."""
    page = fetch(visitor, f"/sections/{section_id}/card/add-damage/")
    return dict(re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page))


def save_damage(visitor: Visitor, section_id: int, form: dict[str, str], code: str) -> None:
    fields = form | {"date": f"{LAST_YEAR}-12-01", "kind": "rupture", "code": code, "different": "on"}
    path = f"/sections/{section_id}/card/add-damage/"
    status, page = visitor.ask(path, urlencode(fields).encode(), HX_Request="true")
    if status != 200 or "The damage is saved" not in page:
        raise RuntimeError(f"{path} answered {status} and did not save")
