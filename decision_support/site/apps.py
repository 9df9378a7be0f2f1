from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "decision_support.site"

    def ready(self) -> None:
        # Shared tasks are sent through whichever Celery application exists, so every process needs ours.
        import_module("decision_support.site.celery")
