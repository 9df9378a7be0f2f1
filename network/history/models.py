import secrets
import uuid

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Source(models.TextChoices):
    PAGE = "page", _("Page")
    API = "api", _("API")
    IMPORT = "import", _("Import")
    COMMAND = "command", _("Command line")
    SYSTEM = "system", "SIPPR"  # what nobody asked for, such as a new network's example prices


class ChangeSet(models.Model):
    """One action of one person, however many records it touched. The records' past versions point here."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    at = models.DateTimeField(_("when"), default=timezone.now, db_index=True)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("who")
    )
    source = models.CharField(_("source"), max_length=10, choices=Source)
    summary = models.CharField(_("summary"), max_length=300, blank=True)  # for an import, the file's name
    undoes = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="undone_by")
    position = models.BigIntegerField(null=True, db_index=True)  # in the feed of changes, once it has one

    class Meta:
        ordering = ["-at"]

    def __str__(self) -> str:
        return self.summary or self.get_source_display()

    def get_absolute_url(self) -> str:
        return reverse("history:change", args=[self.pk])


def _random_name() -> str:
    return secrets.token_hex(6)


class Feed(models.Model):
    """The one row that numbers change sets. No backup holds it, so a restore makes old cursors void."""

    name = models.CharField(max_length=12, default=_random_name)
    last = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return self.name


class RemovedRow(models.Model):
    """A row with no versions of its own that went with a deleted record. An undo brings it back."""

    change_set = models.ForeignKey(ChangeSet, models.CASCADE, related_name="+")
    model = models.CharField(max_length=100)  # app.model, or app.model.field where only that link was emptied
    columns = models.JSONField()  # the row by column name, or [its key, the link's value]

    def __str__(self) -> str:
        return self.model


class Submission(models.Model):
    """A form that was stored, so that the same one sent again is not."""

    key = models.UUIDField(primary_key=True)
    record_id = models.BigIntegerField()
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return str(self.key)
