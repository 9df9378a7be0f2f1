"""Django inside the launcher: loading it, readying its database, and running a management command.

Django is imported inside the functions, since the environment has to be set up first.
"""

import difflib
import gc
import os
import sys
from typing import TYPE_CHECKING

from decision_support.launcher.folder import DataFolder, chosen_path
from decision_support.launcher.locks import is_locked
from decision_support.launcher.messages import LaunchError, first_line, language, note
from decision_support.launcher.messages import gettext as _
from decision_support.launcher.services import Services, check_addresses, installation_lacking
from decision_support.launcher.sharing import PATIENCE_SECONDS

if TYPE_CHECKING:
    from django.core.management import BaseCommand

# Enough to load the settings when only help is wanted. Nothing is made there or connected to.
PLACEHOLDERS = {
    "DATABASE_URL": "postgres:///unused",
    "REDIS_URL": "redis+socket:///unused",
    "SIPPR_DATA_DIR": str(os.devnull),
    "SIPPR_SECRET_KEY": "unused",
}
# These have to see the schema as it is.
WITHOUT_MIGRATING = {"dbshell", "makemigrations", "showmigrations", "sqlmigrate"}
# They still work, but in --help they would bury a command's own options.
DJANGO_OPTIONS = {"--force-color", "--no-color", "--pythonpath", "--settings", "--verbosity", "--version"}
# These report on an installation. One that they had just made would pass for the real one.
NEVER_INSTALLING = {"backup", "health"}
# These set a new database up themselves, which spares them migrating back to an older backup.
RESTORING = {"restore", "rehearse_restore"}
HEALTH_PATIENCE_SECONDS = 5
UNLISTED = {"rehearse_restore", "update_translations"}
OUR_PACKAGES = ("decision_support.", "network.")


def load_django(environment: dict[str, str]) -> None:
    os.environ.update(environment, DJANGO_SETTINGS_MODULE="decision_support.site.settings")
    # Migrations and imports make objects by the million. At its default pace the collector takes a
    # fifth of their time.
    gc.set_threshold(50_000)
    import django
    from django.core.exceptions import ImproperlyConfigured

    gc.disable()  # loading makes next to no garbage
    try:
        django.setup()
    except (ImproperlyConfigured, ValueError) as error:
        raise LaunchError(_("A setting is wrong: %(cause)s.") % {"cause": first_line(error)}) from None
    finally:
        gc.freeze()
        gc.enable()


def speak(code: str) -> None:
    from django.utils import translation

    translation.activate(code)


def _speak_as_a_command() -> None:
    """A program that reads the output may rely on English, so it has to ask for another language by name."""
    if sys.stdout.isatty() or os.environ.get("SIPPR_LANGUAGE"):
        speak(language())


def our_commands() -> dict[str, str]:
    load_django(PLACEHOLDERS)
    return summaries()


def summaries() -> dict[str, str]:
    """Each of SIPPR's management commands, with the first sentence of its help."""
    from django.core.management import get_commands

    ours = {name for name, app in get_commands().items() if app.startswith(OUR_PACKAGES)}
    names = sorted(ours - UNLISTED)
    return {name: " ".join(str(_command(name).help).split()).partition(". ")[0].rstrip(".") for name in names}


def print_help(name: str) -> None:
    load_django(PLACEHOLDERS)
    _command(name).print_help("sippr", name)


def run(name: str, arguments: list[str]) -> None:
    folder = DataFolder(chosen_path())
    check_addresses()
    if name in NEVER_INSTALLING and (lacking := installation_lacking(folder)):
        _run_without_installation(name, arguments, lacking)
        return
    services = Services(folder)
    load_django(services.environment())
    from django.db import InterfaceError, OperationalError

    _speak_as_a_command()
    command = _command(name)
    with services.running(HEALTH_PATIENCE_SECONDS if name == "health" else PATIENCE_SECONDS):
        try:
            if name not in WITHOUT_MIGRATING:
                prepare_database(
                    services, may_install=name not in NEVER_INSTALLING, restoring=name in RESTORING
                )
            command.run_from_argv(["sippr", name, *arguments])
        except (InterfaceError, OperationalError) as error:
            if "--traceback" in arguments:
                raise
            raise LaunchError(
                _("The database failed during %(command)s: %(cause)s.")
                % {"command": name, "cause": first_line(error)}
            ) from None
        finally:
            close_connections()


def _run_without_installation(name: str, arguments: list[str], lacking: str) -> None:
    if name != "backup" or not any(argument.startswith("--verify") for argument in arguments):
        raise LaunchError(lacking)
    load_django(PLACEHOLDERS)
    _speak_as_a_command()
    command = _command(name)
    command.no_installation = lacking  # type: ignore[attr-defined]
    command.run_from_argv(["sippr", name, *arguments])


def _command(name: str) -> "BaseCommand":
    from django.core.management import get_commands, load_command_class

    if name not in (commands := get_commands()):
        near = difflib.get_close_matches(name, [*commands, "serve"], n=1)
        advice = _("did you mean %(name)s?") % {"name": near[0]} if near else _("--help lists the commands.")
        raise LaunchError(_("There is no command %(name)s; %(advice)s") % {"name": name, "advice": advice})
    command = load_command_class(commands[name], name)
    command.suppressed_base_arguments = DJANGO_OPTIONS
    # The checks import every view, which doubles the start-up. CI runs them, and so does `sippr check`.
    command.requires_system_checks = []
    return command


def prepare_database(services: Services, *, may_install: bool = True, restoring: bool = False) -> None:
    from django.db import OperationalError, connection

    from decision_support.operations import schema, upgrading

    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise LaunchError(
            _("The database at DATABASE_URL cannot be reached: %(cause)s.") % {"cause": first_line(error)}
        ) from None
    if not may_install and not schema.applied_migrations():
        raise LaunchError(
            _(
                "This database holds no SIPPR data; set SIPPR_DATA_DIR and DATABASE_URL "
                "as they are set for the service."
            )
        )
    services.remember_database()
    folder = services.folder
    try:
        if restoring and not schema.applied_migrations():
            upgrading.check_server(report=note)
            return
        if not upgrading.is_due():
            return
        # The address is written after migrating, so a `serve` that has one runs an older release.
        if folder.serve_lock.exists() and folder.serve_lock.read_text() and is_locked(folder.serve_lock):
            raise LaunchError(
                _("An older release of SIPPR is serving this data; restart `sippr serve` first.")
            )
        upgrading.upgrade(report=note)
    except upgrading.UpgradeError as error:
        raise LaunchError(str(error)) from None


def close_connections() -> None:
    from django.db import connections

    connections.close_all()
