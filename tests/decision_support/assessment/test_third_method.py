"""The example in docs/development.md works as it is printed there."""

import re
import sys
from pathlib import Path
from types import ModuleType

import pytest

from decision_support.assessment import methods
from decision_support.assessment.defaults import settings_of
from decision_support.assessment.models import Method
from decision_support.assessment.recomputing import up_to_date_run
from decision_support.assessment.status import status_of
from tests.support.records import make_example_section, make_network

GUIDE = Path(__file__).parents[3] / "docs" / "development.md"


def test_one_module_and_one_registration_give_stored_advice(db, monkeypatch):
    network = make_example_section(make_network()).network
    up_to_date_run(network)

    module = ModuleType(f"{methods.__name__}.flat")
    exec(re.search(r"```python\n(# \S+/flat.py\n.*?)```", GUIDE.read_text(), re.DOTALL)[1], vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    registered = [*Method.values, "flat"]
    monkeypatch.setattr(
        type(Method),
        "values",
        property(lambda kind: registered if kind is Method else [m.value for m in kind]),
    )
    assert status_of(network).stale

    settings = settings_of(network)
    settings.method = "flat"
    settings.save()
    result = up_to_date_run(network).results.get()
    assert (result.expected_damages, result.priority) == (pytest.approx(17 / 24), 1)
