"""The entry point of `sippr`."""

import argparse
import gc
import os
import shutil
import signal
import sys
import textwrap
from pathlib import Path
from types import FrameType

from decision_support.launcher.messages import LaunchError, gettext_noop, note
from decision_support.launcher.messages import gettext as _

ROLES = {
    "serve": gettext_noop("Run all of SIPPR on this machine: web server, workers and scheduler"),
    "web": gettext_noop("Run only the web server"),
    "worker": gettext_noop("Run only the background workers"),
    "scheduler": gettext_noop("Run only the scheduler, which starts the periodic sweep"),
}
FOOTER = gettext_noop(
    "`sippr COMMAND --help` lists a command's options. Django's own commands, such as changepassword, work "
    "too. Data is kept in SIPPR_DATA_DIR. SIPPR runs its own PostgreSQL and Valkey there, unless "
    "DATABASE_URL and REDIS_URL name other servers."
)


class Stopped(KeyboardInterrupt):
    """A signal to stop, raised so that transactions roll back and servers are released."""


def main() -> int:
    name, *arguments = sys.argv[1:] or ["--help"]
    if name == "help":
        name, arguments = (arguments[0], ["--help"]) if arguments else ("--help", [])
    if sys.platform == "win32":
        note(_("SIPPR runs on Linux and macOS; on Windows use WSL or Docker Compose."))
        return 1
    _stop_on_signals()
    try:
        _dispatch(name, arguments)
        sys.stdout.flush()
    except LaunchError as error:
        note(str(error))
        return 1
    except Stopped as stop:
        return 0 if name in ROLES else 128 + stop.args[0]
    except BrokenPipeError:
        # As in `sippr assess | head`. Python would fail again when it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    finally:
        # Migrating leaves thousands of dead model classes, and Python would spend long on them as it exits.
        gc.freeze()
    return 0


def _dispatch(name: str, arguments: list[str]) -> None:
    # These need POSIX, so they are imported after the check for it.
    from decision_support.launcher import management

    if name in ("-h", "--help"):
        print(_overview(management.our_commands()))
    elif name == "--version":
        print(_version())
    elif name in ROLES:
        from decision_support.launcher import serving

        serving.serve(role_parser(name).parse_args(arguments))
    elif "-h" in arguments or "--help" in arguments:
        management.print_help(name)
    else:
        management.run(name, arguments)


def _version() -> str:
    import tomllib
    from importlib import metadata

    try:
        return metadata.version("sippr")
    except metadata.PackageNotFoundError:  # ./run uses the checkout without installing it
        project = Path(__file__).resolve().parents[2] / "pyproject.toml"
        return tomllib.loads(project.read_text(encoding="utf-8"))["project"]["version"]


def _stop_on_signals() -> None:
    def stop(number: int, frame: FrameType | None) -> None:
        raise Stopped(number)

    signal.signal(signal.SIGINT, stop)
    signal.signal(signal.SIGTERM, stop)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup asks us to outlive the terminal
        signal.signal(signal.SIGHUP, stop)


def role_parser(role: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"sippr {role}", description=f"{_(ROLES[role])}.")
    parser.set_defaults(role=role)
    if role in ("serve", "web"):
        parser.add_argument("--demo", action="store_true", help=_("load a simulated network to look at"))
        parser.add_argument("--host", default="127.0.0.1", help=_("the address to listen on (127.0.0.1)"))
        parser.add_argument("--port", type=_port, default=8000, help=_("the port (8000); 0 picks a free one"))
    if role in ("serve", "worker"):
        parser.add_argument(
            "--concurrency", type=_count, default=2, metavar="N", help=_("long jobs that run at once (2)")
        )
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(_("%s is not a port from 0 to 65535") % text)
    return int(text)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(_("%s is not a whole number of 1 or more") % text)
    return int(text)


def _overview(commands: dict[str, str]) -> str:
    width = max(60, min(shutil.get_terminal_size().columns, 110))
    column = max(map(len, [*ROLES, *commands])) + 4
    parts = [_("usage: sippr COMMAND [OPTIONS]")]
    for title, group in ((_("Running:"), ROLES), (_("Working with data:"), commands)):
        lines = [
            textwrap.fill(f"  {name}".ljust(column) + _(text), width, subsequent_indent=" " * column)
            for name, text in group.items()
        ]
        parts.append("\n".join([title, *lines]))
    return "\n\n".join([*parts, textwrap.fill(_(FOOTER), width)])
