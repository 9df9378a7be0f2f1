from importlib import import_module

from django.apps import AppConfig


class AssessmentConfig(AppConfig):
    name = "decision_support.assessment"

    def ready(self) -> None:
        import_module("decision_support.assessment.signals")
