from typing import Any

from django.apps import AppConfig


class OverviewConfig(AppConfig):
    name = "decision_support.overview"

    def ready(self) -> None:
        from decision_support.assessment.signals import run_stored

        run_stored.connect(_store_digest)


def _store_digest(**kwargs: Any) -> None:
    from decision_support.overview.digest import store_digest  # NumPy is slow to import

    store_digest(kwargs["run"], kwargs["records"], kwargs["columns"])
