"""The database and the broker: those that the environment names, or else embedded ones."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from urllib.parse import parse_qs, urlsplit

from decision_support.launcher.folder import DataFolder, write_private
from decision_support.launcher.messages import LaunchError
from decision_support.launcher.messages import gettext as _
from decision_support.launcher.postgres import Postgres
from decision_support.launcher.sharing import PATIENCE_SECONDS, Lease, Server
from decision_support.launcher.valkey import Valkey

SCHEMES = {
    "DATABASE_URL": ("postgres://", "postgresql://"),
    "REDIS_URL": ("redis://", "rediss://", "redis+socket://"),
}


def check_addresses() -> None:
    for variable, schemes in SCHEMES.items():
        if (url := os.environ.get(variable)) and not url.startswith(schemes):
            message = _("%(variable)s must start with one of %(schemes)s, or be unset.")
            raise LaunchError(message % {"variable": variable, "schemes": ", ".join(schemes)})


def address_lacking(folder: DataFolder) -> str:
    """What to say if the folder's database is external and nothing says where. An embedded one would
    then start, empty or out of date, and pass for it."""
    if os.environ.get("DATABASE_URL") or not os.path.exists(folder.external_mark):
        return ""
    message = _(
        "The data of %(folder)s is in an external database (%(database)s), and DATABASE_URL is not set; "
        "set it as it is set for the service, or delete %(mark)s to use the embedded database."
    )
    database = folder.external_mark.read_text().strip() if os.access(folder.external_mark, os.R_OK) else "?"
    return message % {"folder": folder.path, "database": database, "mark": folder.external_mark}


def installation_lacking(folder: DataFolder) -> str:
    """What to say if there is no database to read."""
    if os.environ.get("DATABASE_URL"):
        return ""
    if lacking := address_lacking(folder):
        return lacking
    if os.path.exists(Postgres(folder).cluster):
        return ""
    message = _(
        "There is no SIPPR database in %(folder)s; set SIPPR_DATA_DIR, and DATABASE_URL if the database is "
        "external, as they are set for the service."
    )
    return message % {"folder": folder.path}


class Services:
    def __init__(self, folder: DataFolder) -> None:
        check_addresses()
        if lacking := address_lacking(folder):
            raise LaunchError(lacking)
        folder.prepare()
        self.folder = folder
        self.postgres = Postgres(folder)
        servers: list[Server] = [self.postgres, Valkey(folder)]
        self.embedded = [server for server in servers if not os.environ.get(server.variable)]

    def environment(self) -> dict[str, str]:
        """What our processes need, beyond the URLs of external servers."""
        return {
            "SIPPR_DATA_DIR": str(self.folder.path),
            "SIPPR_SECRET_KEY": os.environ.get("SIPPR_SECRET_KEY") or self.folder.secret_key(),
            # Our matrices are thin: more threads only spin, and take cores from the web server.
            "OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", "1"),
            **{server.variable: server.url for server in self.embedded},
        }

    def remember_database(self) -> None:
        """Once the database has answered. Our own child commands are given the embedded one's address."""
        url = urlsplit(os.environ["DATABASE_URL"])
        if url.query == urlsplit(self.postgres.url).query:
            return
        host = url.netloc.rpartition("@")[2] or parse_qs(url.query).get("host", [""])[0]
        name, mark = f"{host}{url.path}\n", self.folder.external_mark
        if not mark.exists() or mark.read_text() != name:
            write_private(mark, name)

    @contextmanager
    def running(self, patience: float = PATIENCE_SECONDS) -> Iterator[list[Lease]]:
        with ExitStack() as stack:
            leases = [stack.enter_context(Lease(server)) for server in self.embedded]
            for lease in leases:
                lease.wait_until_ready(patience)
            yield leases
