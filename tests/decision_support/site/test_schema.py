"""The whole API against its own schema, in this process. SIPPR_API_EXAMPLES makes the search longer."""

import os

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode
from schemathesis.specs.openapi import checks

from decision_support.assessment.recomputing import up_to_date_run
from network.pipes.models import Network
from tests.support.people import token_for
from tests.support.routes import KEY, all_routes, make_one_of_everything

EXAMPLES = int(os.environ.get("SIPPR_API_EXAMPLES", 3))
# Not "positive data acceptance": no schema can say that a section must exist, or a date be in the past.
CHECKS = [
    schemathesis.checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
EXISTING = {"network": "town", "section": "1", "breaker": "1", "scenario": KEY}


@pytest.fixture
def schema(api_as, person):
    make_one_of_everything(person("crew"))
    up_to_date_run(Network.objects.get())
    loaded = schemathesis.openapi.from_dict(api_as("admin").get("/api/v1/schema/?format=json").json())
    loaded.app = get_wsgi_application()
    # As Django's own test client does, or each request would end the test's transaction.
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield loaded
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def aimed_at_existing_records(case):
    """Random names and keys find nothing, and would never get past the first check."""
    case.path_parameters = dict.fromkeys(case.path_parameters, KEY)
    for row in case.body if isinstance(case.body, list) else [case.body]:
        if isinstance(row, dict):
            row.update({name: key for name, key in EXISTING.items() if type(row.get(name)) is type(key)})
    return case


@pytest.mark.parametrize("mode", list(GenerationMode))
def test_schemathesis_finds_no_fault(schema, person, mode):
    headers = {"Authorization": f"Token {token_for(person('admin'))}"}
    operations, faults = [result.ok() for result in schema.get_all_operations()], {}
    routes = [route for route in all_routes() if route.is_api and route.name != "api:schema"]
    assert len(operations) == sum(len(route.methods) for route in routes)
    wanted = CHECKS if mode == GenerationMode.POSITIVE else [*CHECKS, checks.negative_data_rejection]
    for operation in operations:
        cases = operation.as_strategy(generation_mode=mode)
        if mode == GenerationMode.POSITIVE:
            cases = cases.map(aimed_at_existing_records)

        @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        @given(cases)
        def answers_as_described(case):
            with transaction.atomic():
                case.call_and_validate(base_url="http://localhost", headers=headers, checks=wanted)
                transaction.set_rollback(True)

        try:
            answers_as_described()
        except (Exception, schemathesis.errors.FailureGroup) as fault:
            faults[operation.label] = getattr(fault, "message", None) or repr(fault)
    assert not faults, "\n\n".join(f"{label}: {fault}" for label, fault in faults.items())
