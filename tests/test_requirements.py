"""The lock files in requirements/ keep up with pyproject.toml. `./run lock` rewrites them."""

import re
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.worker import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
GROUPS = {"base": [], "dev": ["dev"], "benchmark": ["dev", "benchmark"]}


def entries(lock):
    text = (ROOT / "requirements" / f"{lock}.txt").read_text().replace("\\\n", "")
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def pins(lock):
    parsed = (Requirement(entry.partition("--hash")[0].strip()) for entry in entries(lock))
    return {(canonicalize_name(pin.name), str(pin.specifier).removeprefix("==")) for pin in parsed}


@pytest.mark.parametrize("lock", GROUPS)
def test_every_requirement_is_pinned_to_a_version_that_it_allows(lock):
    extra = [line for group in GROUPS[lock] for line in PROJECT["dependency-groups"][group]]
    pinned = pins(lock)
    for wanted in map(Requirement, PROJECT["project"]["dependencies"] + extra):
        versions = [version for name, version in pinned if name == canonicalize_name(wanted.name)]
        assert versions, f"{wanted} is not locked; run ./run lock"
        assert all(version in wanted.specifier for version in versions), f"{wanted} is locked at {versions}"


@pytest.mark.parametrize("lock", GROUPS)
def test_every_pin_has_a_hash_and_names_no_registry(lock):
    for entry in entries(lock):
        assert re.fullmatch(r"[\w.-]+==[\w.]+ (; [^/]+?)?(\s+--hash=sha256:\w{64})+", entry), entry


def test_the_three_can_share_one_environment():
    assert pins("base") <= pins("dev") <= pins("benchmark")
