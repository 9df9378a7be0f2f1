from django.apps import AppConfig


class PlanningConfig(AppConfig):
    name = "decision_support.planning"

    def ready(self) -> None:
        from decision_support.planning import signals  # noqa: F401
