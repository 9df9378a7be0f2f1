"""Bases for the API of any record."""

from django.urls import path

from network.history.api.changes import ChangesView
from network.history.api.serializers import BOOKKEEPING, NaturalKey, RecordSerializer
from network.history.api.upsert import UpsertViewSet
from network.history.api.views import RecordViewSet

__all__ = ["BOOKKEEPING", "NaturalKey", "RecordSerializer", "RecordViewSet", "UpsertViewSet"]

urlpatterns = [path("changes/", ChangesView.as_view(), name="changes")]
