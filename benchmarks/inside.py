"""Runs the functions that ``sides`` sends, with whichever version of SIPPR comes first on the path."""

import os
import pickle
import sys
from importlib import import_module
from pathlib import Path

from django.core.management import call_command

from decision_support.launcher import management
from decision_support.launcher.folder import DataFolder
from decision_support.launcher.services import Services


def serve_calls() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    services = Services(DataFolder(Path(os.environ["SIPPR_DATA_DIR"]).resolve()))
    management.load_django(services.environment())
    with services.running():
        call_command("migrate", verbosity=0)
        result = None
        while True:
            pickle.dump(result, answers)
            answers.flush()
            try:
                module, name, arguments = pickle.load(sys.stdin.buffer)
            except EOFError:
                return management.close_connections()
            result = getattr(import_module(module), name)(*arguments)


if __name__ == "__main__":
    serve_calls()
