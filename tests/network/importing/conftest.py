import io
from dataclasses import dataclass

import pytest
from django.core.management import CommandError, call_command

from tests.support.records import make_network


@dataclass
class Run:
    out: str
    err: str
    failure: str


@pytest.fixture
def network(db):
    return make_network()


@pytest.fixture
def run(network, tmp_path):
    """``run("damages", text, "--skip-invalid")`` imports text, bytes or a path into the network."""

    def call(kind, content, *options, into=network.name):
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / "records.csv"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        out, err, failure = io.StringIO(), io.StringIO(), ""
        try:
            call_command(f"import_{kind}", path, "--network", into, *options, stdout=out, stderr=err)
        except CommandError as error:
            failure = str(error)
        return Run(out.getvalue(), err.getvalue(), failure)

    return call
