"""Bring each app's Russian catalogue up to date with its code and templates, and compile it."""

import contextlib
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from django.apps import AppConfig, apps
from django.conf import settings
from django.core.management import BaseCommand, CommandParser, call_command

from decision_support.launcher.management import summaries

CATALOGUE = Path("locale/ru/LC_MESSAGES/django.po")
# In place of gettext's header, whose date would change the file on every run.
HEADER = r"""msgid ""
msgstr ""
"Language: ru\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=UTF-8\n"
"Content-Transfer-Encoding: 8bit\n"
"Plural-Forms: nplurals=4; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && "
"(n%100<12 || n%100>14) ? 1 : n%10==0 || (n%10>=5 && n%10<=9) || (n%100>=11 && n%100<=14)? 2 : 3);\n"

"""


def our_apps() -> list[AppConfig]:
    return [app for app in apps.get_app_configs() if app.name in settings.SIPPR_APPS]


def extract(app: AppConfig) -> str:
    """The app's catalogue merged with the strings now in its code and in ``templates/<label>/``."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(app.path, ".", dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__"))
        templates = settings.ASSETS_DIR / "templates"
        if (templates / app.label).is_dir():
            shutil.copytree(templates / app.label, "templates")
        if app.label == "site":
            for page in templates.glob("*.html"):
                shutil.copy(page, "templates")
            # The launcher is no app, and reads this catalogue, also for its list of commands.
            shutil.copytree(Path(app.path).with_name("launcher"), "launcher")
            Path("summaries.py").write_text(
                "".join(f"gettext({x!r})\n" for x in summaries().values()), "utf-8"
            )
        Path("locale").mkdir(exist_ok=True)
        call_command("makemessages", "-l", "ru", "--no-location", "--no-obsolete", "--no-wrap", verbosity=0)
        return CATALOGUE.read_text(encoding="utf-8") if CATALOGUE.exists() else ""


class Command(BaseCommand):
    help = "For developers: update and compile the Russian catalogues. Needs GNU gettext."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("labels", nargs="*", metavar="APP", help="app labels; all apps by default")

    def handle(self, *args: Any, labels: list[str], **options: Any) -> None:
        for app in [apps.get_app_config(label) for label in labels] or our_apps():
            if not (text := extract(app)):
                continue
            target = Path(app.path) / CATALOGUE
            target.parent.mkdir(parents=True, exist_ok=True)
            _old_header, _, entries = text.partition("\n\n")
            target.write_text(HEADER + entries, encoding="utf-8")
            self.stdout.write(f"{app.label}: ", ending="")
            self.stdout.flush()
            compiled = target.with_suffix(".mo")
            subprocess.run(["msgfmt", "--check-format", "--statistics", "-o", compiled, target], check=True)
