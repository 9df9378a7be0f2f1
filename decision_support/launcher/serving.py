"""`sippr serve`, and its parts for separate machines: `web`, `worker` and `scheduler`."""

import argparse
import os
import socket
import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import TextIO

from decision_support.launcher import listening, management, roles
from decision_support.launcher.children import Child, Program, stop_all
from decision_support.launcher.folder import DataFolder, chosen_path
from decision_support.launcher.locks import try_lock
from decision_support.launcher.messages import LaunchError, language, note
from decision_support.launcher.messages import gettext as _
from decision_support.launcher.services import Services
from decision_support.launcher.sharing import Lease

# Work that takes longer is cut off. Nothing is lost: the sweep sends it again after the next start.
GRACE_SECONDS = 5
MOST_FAILED_STARTS = 3


def serve(options: argparse.Namespace) -> None:
    services = Services(DataFolder(chosen_path()))
    with ExitStack() as stack:
        notice = stack.enter_context(_claim(services.folder)) if options.role == "serve" else None
        listener = None
        if "port" in options:
            listener = stack.enter_context(listening.listen(options.host, options.port))
            if not os.environ.get("SIPPR_ALLOWED_HOSTS"):
                os.environ["SIPPR_ALLOWED_HOSTS"] = ",".join(listening.names_of(listener, options.host))
        management.load_django(services.environment())
        management.speak(language())
        leases = stack.enter_context(services.running())
        management.prepare_database(services)
        if listener:
            greeting = _prepare_site(listener, services.folder, demo=options.demo)
        else:
            greeting = _("The SIPPR %(role)s is running.") % {"role": options.role}
        management.close_connections()
        if notice and listener:
            print(listening.url_of(listener), file=notice, flush=True)

        children: list[Child] = []
        stack.callback(stop_all, children, GRACE_SECONDS)
        for program in _programs(options, listener):
            children.append(Child(program))
        if listener:
            _supervise(children, leases, until=lambda: _web_is_up(children[0], listener))
        print(greeting, flush=True)
        note(_("Press Ctrl-C to stop."))
        _supervise(children, leases, until=lambda: False)


def _claim(folder: DataFolder) -> TextIO:
    lock = try_lock(folder.serve_lock)
    if lock is None:
        address = folder.serve_lock.read_text().strip()
        state = _("serving at %(address)s") % {"address": address} if address else _("starting")
        raise LaunchError(
            _(
                "SIPPR is already running on the data folder %(folder)s (%(state)s); "
                "use that one, stop it first, or set SIPPR_DATA_DIR to another folder."
            )
            % {"folder": folder.path, "state": state}
        )
    lock.truncate(0)
    return lock


def _prepare_site(listener: socket.socket, folder: DataFolder, *, demo: bool) -> str:
    # Models can be imported only once Django is loaded.
    from django.core.management import call_command

    from decision_support.launcher.first_admin import how_to_sign_in

    sign_in = how_to_sign_in(folder)
    if demo:
        call_command("load_demo")
    running = _("SIPPR is running at %(address)s") % {"address": listening.url_of(listener)}
    return "\n".join([running, sign_in, _("Data folder: %(folder)s") % {"folder": folder.path}])


def _programs(options: argparse.Namespace, listener: socket.socket | None) -> list[Program]:
    return [
        *(roles.web(listener) if listener else []),
        *(roles.workers(options.concurrency) if "concurrency" in options else []),
        *(roles.scheduler() if options.role in ("serve", "scheduler") else []),
    ]


def _web_is_up(web: Child, listener: socket.socket) -> bool:
    if web.early_deaths >= MOST_FAILED_STARTS:
        raise LaunchError(_("The web server could not start; its own message is above."))
    return listening.is_answered(listener)


def _supervise(children: list[Child], leases: list[Lease], until: Callable[[], bool]) -> None:
    while not until():
        for child in children:
            child.revive()
        for lease in leases:
            lease.keep_running()
        time.sleep(0.2)
