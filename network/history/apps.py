from django.apps import AppConfig
from django.db.models.signals import post_migrate


class HistoryConfig(AppConfig):
    name = "network.history"

    def ready(self) -> None:
        from network.history.links import make_notes_fire_always

        post_migrate.connect(make_notes_fire_always, sender=self)
