"""The base of everything that people enter: it keeps its past versions and refuses a stale overwrite."""

from collections.abc import Sequence
from typing import Any, ClassVar, Self

from django.apps import apps
from django.conf import settings
from django.db import models
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext as _
from simple_history.models import HistoricalRecords
from simple_history.signals import pre_create_historical_record

from network.common.access import Ability, can, is_limited
from network.common.reach import WithinReach, check_within_reach, is_network, network_of, within_reach
from network.history.changes import current_change_set, one_change_set


class EditConflict(Exception):
    """The record was changed or deleted after the version that is being saved was read."""

    def __init__(self) -> None:
        super().__init__(_("Someone else changed this record after you opened it."))


class PastVersion(models.Model):
    change_set = models.ForeignKey("history.ChangeSet", models.PROTECT, related_name="+")

    class Meta:
        abstract = True


class Record(models.Model):
    #: Who may add such a record. With ``RECORD``, its author may also correct it.
    ability = Ability.PLAN
    #: The records that an undo may not change, delete or bring back alone, such as approved plans.
    frozen: ClassVar[models.Q | None] = None

    version = models.PositiveIntegerField(default=1, editable=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )
    objects: ClassVar[WithinReach[Self]] = WithinReach()
    history = HistoricalRecords(
        inherit=True,
        bases=[PastVersion],
        excluded_fields=["search_text", "sort_key"],  # the database derives these
        history_id_field=models.BigAutoField(),
    )

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Store the record. Set ``version`` to the one that the editor saw, to catch their conflicts too."""
        self.derive()
        check_within_reach(self)
        with one_change_set():
            if self._state.adding:
                self.created_by_id = self.created_by_id or current_change_set().user_id
                super().save(*args, **kwargs)
                return
            self.before_change([self.pk])
            seen = type(self)._base_manager.filter(pk=self.pk, version=self.version)
            if not seen.update(version=self.version + 1):
                raise EditConflict
            self.version += 1
            try:
                super().save(*args, **kwargs)
            except Exception:
                self.version -= 1
                raise

    @classmethod
    def before_change(cls, keys: Sequence[int]) -> None:
        """Runs before stored records are changed, one at a time or in bulk."""

    def derive(self) -> None:
        """Fill the fields that follow from others, before a form or the API validates, and in ``save``.

        An import makes no instances, so its ``RecordKind`` must give such fields itself.
        """

    @property
    def history_url(self) -> str:
        return reverse("history:record", args=[self._meta.label_lower, self.pk])

    def may_be_added_by(self, user: Any) -> bool:
        return can(user, self.ability) and not (is_network(type(self)) and is_limited(user))

    def may_be_changed_by(self, user: Any) -> bool:
        place = network_of(self) if is_limited(user) else None
        own = self.created_by_id == user.pk
        return can(user, Ability.PLAN, place) or (own and can(user, self.ability, place))


def record_models() -> list[type[Record]]:
    return [model for model in apps.get_models() if issubclass(model, Record)]


def past_versions(model: type[Record]) -> models.QuerySet[Any]:
    """Every stored version of every record of the model, unordered. The newest has the largest key."""
    return model.history.model._base_manager.order_by()


def visible_versions(model: type[Record]) -> models.QuerySet[Any]:
    """Those of them that the request reaches."""
    return within_reach(past_versions(model))


def tracked_fields(model: type[Record]) -> list[models.Field[Any, Any]]:
    return list(model.history.model.tracked_fields)


def content_fields(model: type[Record]) -> list[models.Field[Any, Any]]:
    """The tracked fields without the bookkeeping."""
    return [field for field in tracked_fields(model) if field.name not in ("id", "version", "created_by")]


@receiver(pre_create_historical_record)
def _name_the_change_set(history_instance: Any, **kwargs: Any) -> None:
    changes = current_change_set()
    history_instance.change_set_id, history_instance.history_user_id = changes.pk, changes.user_id
