"""The database and the broker: those that the environment names, or else embedded ones."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from decision_support.launcher.folder import DataFolder
from decision_support.launcher.messages import LaunchError
from decision_support.launcher.postgres import Postgres
from decision_support.launcher.sharing import Lease, Server
from decision_support.launcher.valkey import Valkey

SCHEMES = {
    "DATABASE_URL": ("postgres://", "postgresql://"),
    "REDIS_URL": ("redis://", "rediss://", "redis+socket://"),
}


class Services:
    def __init__(self, folder: DataFolder) -> None:
        for variable, schemes in SCHEMES.items():
            if (url := os.environ.get(variable)) and not url.startswith(schemes):
                raise LaunchError(f"{variable} must start with {' or '.join(schemes)}, or be unset.")
        folder.prepare()
        self.folder = folder
        servers: list[Server] = [Postgres(folder), Valkey(folder)]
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

    @contextmanager
    def running(self) -> Iterator[list[Lease]]:
        with ExitStack() as stack:
            leases = [stack.enter_context(Lease(server)) for server in self.embedded]
            for lease in leases:
                lease.wait_until_ready()
            yield leases
