"""The code of a release, from the git history."""

import subprocess

from tests.support.worker import ROOT

RELEASE = "7bdef6c"


def unpack(commit, folder):
    source = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=source, check=True)
    return folder
