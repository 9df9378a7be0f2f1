"""This checkout and the first release, each installed with servers of its own, to be measured in turn."""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from tests.support.installation import Installation, Visitor
from tests.support.releases import RELEASE, unpack
from tests.support.worker import ROOT

PROGRAM = [sys.executable, "-P", "-m", "decision_support.launcher"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float  # the process's peak, without the database's


class Side:
    def __init__(self, name: str, code: Path, folder: Path, stack: ExitStack) -> None:
        self.name = name
        self.sippr = Installation(folder, PROGRAM, PYTHONPATH=f"{code}:{ROOT}", SIPPR_SWEEP_SECONDS="15")
        stack.enter_context(self.sippr)
        # Celery puts the working folder first on the path, where this checkout would shadow the release.
        self.code, self.surroundings = code, {"env": self.sippr.environment, "cwd": code}
        self.call = stack.enter_context(self.process())  # it also keeps the servers running

    @contextmanager
    def process(self) -> Iterator[Callable[..., Any]]:
        """Gives ``call(function, *arguments)``, which runs a benchmark's function on this side's code."""
        program = [sys.executable, "-P", "-m", "benchmarks.inside"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(program, **self.surroundings, **pipes) as child:

            def call(function: Callable[..., Any], *arguments: Any) -> Any:
                module = sys.modules[function.__module__].__spec__.name
                pickle.dump((module, function.__name__, arguments), child.stdin)
                child.stdin.flush()
                return pickle.load(child.stdout)

            pickle.load(child.stdout)  # once it is ready
            yield call
            assert call(homes) == {self.code.resolve()}, f"{self.name} ran another version's code"

    def command(self, *arguments: Any) -> Cost:
        with tempfile.TemporaryFile("w+") as said:
            started = time.perf_counter()
            child = subprocess.Popen(
                [*PROGRAM, *map(str, arguments)], **self.surroundings, stdout=said, stderr=said
            )
            _, status, usage = os.wait4(child.pid, 0)
            seconds, child.returncode = time.perf_counter() - started, status
            if status:
                said.seek(0)
                raise RuntimeError(f"{arguments} failed on {self.name}: {said.read()[-2000:]}")
        return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 1024))

    @contextmanager
    def serving(self) -> Iterator[str]:
        """Yields the site's address."""
        running, visitor = self.sippr.serve()
        visitor.wait_until_healthy()
        try:
            yield visitor.url
        finally:
            running.stop()
            if "Traceback" in running.stderr:
                print(f"{self.name} logged: {running.stderr[-1500:]}")

    def signed_in(self, url: str, name: str, role: str) -> Visitor:
        visitor = Visitor(url)
        visitor.sign_in(name, self.call(add_user, name, role))
        return visitor


def homes() -> set[Path]:
    packages = map(import_module, ("reliability", "network", "decision_support"))
    return {Path(package.__file__).resolve().parents[1] for package in packages}


def add_user(name: str, role: str) -> str:
    from decision_support.accounts.models import User

    User.objects.create_user(name, password=(password := "only for this benchmark"), role=role)
    return password


@contextmanager
def this_checkout() -> Iterator[Side]:
    with tempfile.TemporaryDirectory(prefix="sippr-") as folder, ExitStack() as stack:
        yield Side("this checkout", ROOT, Path(folder, "data"), stack)


@contextmanager
def both_sides() -> Iterator[tuple[Side, Side]]:
    """The release, and this checkout."""
    with (
        this_checkout() as ours,
        tempfile.TemporaryDirectory(prefix="sippr-") as folder,
        ExitStack() as stack,
    ):
        code = unpack(RELEASE, Path(folder, "code"))
        for part in ("benchmarks", "tests"):  # ours drive both
            shutil.rmtree(code / part)
        yield Side("the release", code, Path(folder, "data"), stack), ours


def against(what: str, released: float, ours: float, times: float) -> tuple[str, str, str, bool]:
    """A row for ``print_targets``."""
    figure = f"{ours:.3g} s against {released:.3g} s: {released / ours:.2f}×"
    return what, figure, f"{times:g}×", released / ours >= times
