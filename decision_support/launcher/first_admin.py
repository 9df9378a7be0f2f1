"""The account with which the first person signs in."""

import itertools
import sys

from decision_support.accounts.models import Role, User
from decision_support.accounts.people import random_password
from decision_support.launcher.folder import DataFolder, write_private
from decision_support.launcher.messages import gettext as _
from network.jobs.locks import exclusive


def how_to_sign_in(folder: DataFolder) -> str:
    """Make an admin if there is none. Its password is repeated at each start until it has been used."""
    kept = folder.path / "first-password"
    with exclusive("first admin", wait=True):
        admin = User.objects.filter(role=Role.ADMIN, is_active=True, identity="").order_by("pk").first()
        if admin is None:
            password = random_password()
            write_private(kept, password)  # first, so that a crash cannot leave an admin whom nobody can use
            admin = User.objects.create_user(_free_name(), password=password, role=Role.ADMIN)
            return _credentials(admin, password)
        if kept.exists() and admin.last_login is None and admin.check_password(kept.read_text()):
            return _credentials(admin, kept.read_text())
        kept.unlink(missing_ok=True)
    program = "./run" if sys.argv[0].endswith("__main__.py") else "sippr"
    advice = _("Sign in with your own name and password. If the admin's is lost, run:")
    return f"{advice}\n  {program} add_user {admin.username} --role admin --reset-password"


def _credentials(admin: User, password: str) -> str:
    message = _("Sign in with\n  Username: %(name)s\n  Password: %(password)s")
    return message % {"name": admin.username, "password": password}


def _free_name() -> str:
    names = itertools.chain(["admin"], (f"admin{number}" for number in itertools.count(2)))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())
