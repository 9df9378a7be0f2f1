"""What a backup holds, in terms that its owner can check."""

from collections.abc import Collection

from django.contrib.auth import get_user_model
from django.db import models
from django.utils.translation import gettext as _

from decision_support.operations.backups.archive import Manifest
from network.history.record import record_models
from network.pipes.models import Damage, Network, Section


def counted_models() -> list[type[models.Model]]:
    return list(dict.fromkeys([Network, Section, Damage, *record_models(), get_user_model()]))


def rows_of(manifest: Manifest, model: type[models.Model]) -> int:
    table = manifest.tables.get(model._meta.db_table)
    return table.rows if table else 0


def summary_of(manifest: Manifest) -> str:
    counts = [
        (model._meta.verbose_name_plural, rows_of(manifest, model))
        for model in counted_models()
        if rows_of(manifest, model) or model in (Network, Section, Damage)
    ]
    counts.append((_("photos and uploads"), len(manifest.media)))
    counts.append((_("rows in all"), sum(table.rows for table in manifest.tables.values())))
    return "; ".join(f"{kind}: {count:,}" for kind, count in counts)


def photos_named() -> set[str]:
    """The files that the records point at."""
    further = {
        name
        for names in Damage.objects.exclude(more_photos=[]).values_list("more_photos", flat=True)
        for name in names
    }
    return further | {
        name
        for model in record_models()
        for field in model._meta.fields
        if isinstance(field, models.FileField)
        for name in model._base_manager.exclude(**{field.name: ""}).values_list(field.name, flat=True)
        if name
    }


def photos_missing(named: Collection[str], manifest: Manifest) -> str:
    """A warning, or nothing if the backup has them all."""
    if not (missing := sorted(set(named) - set(manifest.media))):
        return ""
    message = _("Photos that records name and the backup lacks: %(count)d, such as %(example)s.")
    return message % {"count": len(missing), "example": missing[0]}
