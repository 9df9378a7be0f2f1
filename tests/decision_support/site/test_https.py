import os
import subprocess
import sys

import pytest

from tests.support.worker import ROOT


@pytest.mark.parametrize(("https", "clean"), [("true", True), ("false", False)])
def test_the_deployment_check_is_clean_behind_https(https, clean):
    """The check also builds the OpenAPI schema, and counts its warnings."""
    checked = subprocess.run(
        [sys.executable, "manage.py", "check", "--deploy", "--fail-level=WARNING"]
        + ([] if clean else ["--tag=security"]),
        cwd=ROOT,
        env=os.environ | {"SIPPR_HTTPS": https, "DJANGO_SETTINGS_MODULE": "decision_support.site.settings"},
        capture_output=True,
        text=True,
    )
    assert (checked.returncode == 0) == clean, checked.stderr
    assert ("security.W008" in checked.stderr) != clean


def test_pages_allow_no_inline_script_and_no_other_host(client, db):
    policy = client.get("/sign-in/").headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert not any(loose in policy for loose in ("unsafe", "*", "http"))
