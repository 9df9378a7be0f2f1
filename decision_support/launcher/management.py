"""Django inside the launcher: loading it, readying its database, and running a management command.

Django is imported inside the functions, since the environment has to be set up first.
"""

import difflib
import gc
import os
from typing import TYPE_CHECKING

from decision_support.launcher.folder import DataFolder, chosen_path
from decision_support.launcher.locks import is_locked
from decision_support.launcher.messages import LaunchError, first_line, note
from decision_support.launcher.services import Services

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
FOR_DEVELOPERS = {"update_translations"}
OUR_PACKAGES = ("decision_support.", "network.")


def load_django(environment: dict[str, str]) -> None:
    os.environ.update(environment, DJANGO_SETTINGS_MODULE="decision_support.site.settings")
    # Migrations and imports make objects by the million. At its default pace the collector takes a
    # fifth of their time.
    gc.set_threshold(50_000)
    import django
    from django.core.exceptions import ImproperlyConfigured

    try:
        django.setup()
    except (ImproperlyConfigured, ValueError) as error:
        raise LaunchError(f"A setting is wrong: {first_line(error)}.") from None


def our_commands() -> dict[str, str]:
    """Each of SIPPR's management commands, with the first sentence of its help."""
    load_django(PLACEHOLDERS)
    from django.core.management import get_commands

    ours = {name for name, app in get_commands().items() if app.startswith(OUR_PACKAGES)}
    names = sorted(ours - FOR_DEVELOPERS)
    return {name: " ".join(str(_command(name).help).split()).partition(". ")[0] for name in names}


def print_help(name: str) -> None:
    load_django(PLACEHOLDERS)
    _command(name).print_help("sippr", name)


def run(name: str, arguments: list[str]) -> None:
    services = Services(DataFolder(chosen_path()))
    load_django(services.environment())
    from django.db import InterfaceError, OperationalError

    command = _command(name)
    with services.running():
        try:
            if name not in WITHOUT_MIGRATING:
                prepare_database(services.folder)
            command.run_from_argv(["sippr", name, *arguments])
        except (InterfaceError, OperationalError) as error:
            if "--traceback" in arguments:
                raise
            raise LaunchError(f"The database failed during {name}: {first_line(error)}.") from None
        finally:
            close_connections()


def _command(name: str) -> "BaseCommand":
    from django.core.management import get_commands, load_command_class

    if name not in (commands := get_commands()):
        near = difflib.get_close_matches(name, [*commands, "serve"], n=1)
        advice = f"did you mean {near[0]}?" if near else "--help lists the commands."
        raise LaunchError(f"There is no command {name}; {advice}")
    command = load_command_class(commands[name], name)
    command.suppressed_base_arguments = DJANGO_OPTIONS
    # The checks import every view, which doubles the start-up. CI runs them, and so does `sippr check`.
    command.requires_system_checks = []
    return command


def prepare_database(folder: DataFolder) -> None:
    from django.db import OperationalError, connection

    from decision_support.operations import upgrading

    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise LaunchError(f"The database at DATABASE_URL cannot be reached: {first_line(error)}.") from None
    try:
        if not upgrading.is_due():
            return
        # The address is written after migrating, so a `serve` that has one runs an older release.
        if folder.serve_lock.exists() and folder.serve_lock.read_text() and is_locked(folder.serve_lock):
            raise LaunchError("An older release of SIPPR is serving this data; restart `sippr serve` first.")
        upgrading.upgrade(report=note)
    except upgrading.UpgradeError as error:
        raise LaunchError(str(error)) from None


def close_connections() -> None:
    from django.db import connections

    connections.close_all()
