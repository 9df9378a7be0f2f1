"""The `sippr` program as a user runs it, on a data folder of the test's own."""

import contextlib
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import urllib.error
import urllib.request
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.parse import urlencode

import psutil
import psycopg2

from decision_support.launcher.folder import DataFolder
from decision_support.launcher.postgres import Postgres
from tests.support.worker import ROOT, wait_for

FROM_CHECKOUT = [sys.executable, "-m", "decision_support.launcher"]


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Installation:
    def __init__(self, folder, program=FROM_CHECKOUT, *, user=None, **environment):
        self.folder, self.program = Path(folder), program
        ours = ("SIPPR_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
        ours += ("LANG", "LC_")  # the tests read English
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.environment |= {"SIPPR_DATA_DIR": str(folder), "SIPPR_SWEEP_SECONDS": "1", **environment}
        self.options = {"cwd": ROOT if program is FROM_CHECKOUT else "/", "text": True}
        if user:
            self.options |= {"user": user.pw_uid, "group": user.pw_gid, "extra_groups": []}
        self.started = []

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for running in reversed(self.started):
            running.stop()

    def start(self, *arguments):
        self.started.append(Running(self, [str(argument) for argument in arguments]))
        return self.started[-1]

    def run(self, *arguments):
        running = self.start(*arguments)
        running.finish()
        return running

    def output_of(self, *arguments):
        done = self.run(*arguments)
        assert done.status == 0, done.stderr
        return done.stdout

    def serve(self, *arguments, role="serve"):
        running = self.start(role, "--port", "0", *arguments)
        running.wait_to_print("Data folder")
        return running, Visitor(re.search(r"http://\S+", running.stdout)[0])

    def connect(self):
        url = self.environment.get("DATABASE_URL") or Postgres(DataFolder(self.folder.resolve())).url
        return contextlib.closing(psycopg2.connect(url))

    def query(self, sql):
        with self.connect() as connection, connection, connection.cursor() as cursor:
            cursor.execute(sql)
            return cursor.fetchall() if cursor.description else None


class Running:
    """One `sippr` process. Tests signal only it and its descendants."""

    def __init__(self, installation, arguments):
        self._streams = [tempfile.TemporaryFile("a+b") for _ in range(2)]  # noqa: SIM115
        self.process = psutil.Popen(
            [*installation.program, *arguments],
            env=installation.environment,
            stdin=subprocess.DEVNULL,
            stdout=self._streams[0],
            stderr=self._streams[1],
            start_new_session=True,
            **installation.options,
        )
        self.status = None

    def _text(self, stream):
        return os.pread(self._streams[stream].fileno(), 1 << 26, 0).decode(errors="replace")

    stdout = property(lambda self: self._text(0))
    stderr = property(lambda self: self._text(1))

    @property
    def password(self):
        return re.search(r"Password: (\S+)", self.stdout)[1]

    def wait_to_print(self, text):
        wait_for(lambda: text in self.stdout or not is_alive(self.process), repr(text), seconds=300)
        assert text in self.stdout, self.stderr

    def finish(self):
        if self.status is None:
            self.status = self.process.wait(300)
        return self.status

    def stop(self, number=signal.SIGTERM):
        if self.status is None:
            # To the whole group, as a terminal sends Ctrl-C.
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, number)
        return self.finish()

    def descendants(self):
        return self.process.children(recursive=True)

    def find(self, word):
        """Live descendants with this word in their command line, parents first."""
        found = []
        for process in self.descendants():
            with contextlib.suppress(psutil.NoSuchProcess):
                if is_alive(process) and word in " ".join(process.cmdline()):
                    found.append((len(process.parents()), process.pid, process))
        return [process for *_, process in sorted(found)]


class Visitor:
    """Someone at the site, with a session or an API token."""

    def __init__(self, url):
        self.url, self.headers = url.rstrip("/"), {}
        direct = urllib.request.ProxyHandler({})
        self._opener = urllib.request.build_opener(direct, urllib.request.HTTPCookieProcessor(CookieJar()))

    def ask(self, path, body=None, **headers):
        headers = self.headers | {name.replace("_", "-"): value for name, value in headers.items()}
        try:
            response = self._opener.open(urllib.request.Request(self.url + path, body, headers), timeout=120)
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            return response.status, response.read().decode(errors="replace")

    def post_json(self, path, fields):
        return self.ask(path, json.dumps(fields).encode(), Content_Type="application/json")

    def health(self):
        return json.loads(self.ask("/health/")[1])

    def wait_until_healthy(self):
        wait_for(lambda: self.health()["status"] == "ok", "every part to be up")

    def sign_in(self, name, password):
        """The page that follows."""
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.ask("/sign-in/")[1])[1]
        form = {"username": name, "password": password, "csrfmiddlewaretoken": token}
        status, page = self.ask("/sign-in/", urlencode(form).encode())
        assert status == 200
        assert 'name="password"' not in page, "the sign-in was refused"
        return page
