"""The kinds of record that can be imported. Each app declares its own in `record_kinds`."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as default
from functools import cache
from typing import Any, ClassVar

from django.db import models
from django.utils.module_loading import autodiscover_modules
from django.utils.translation import gettext

from network.common.generics import StrOrPromise
from network.history.record import Record
from network.importing.fields import Field
from network.importing.options import ReadOptions
from network.importing.plans import Entry, Plan, Values
from network.importing.rows import Rows
from network.importing.tables import Table
from network.pipes.models import Network


class RecordKind:
    """How the rows of a file become records. A field has the name of the model's field that stores it."""

    #: In the command `import_<name>` and in addresses.
    name: ClassVar[str]
    label: ClassVar[StrOrPromise]
    model: ClassVar[type[Record]]
    fields: ClassVar[Sequence[Field]]
    #: Whether the records belong to one network.
    in_network: ClassVar[bool] = True
    #: The field that tells records apart. If it is not required, rows without it go by `identity`.
    key: ClassVar[str] = "code"
    #: Foreign keys, and the field of the other model by which a file names their records.
    references: ClassVar[Mapping[str, str]] = {}
    #: Required fields in which a row must equal a record to be that record.
    identity: ClassVar[Sequence[str]] = ()
    #: Fields that tell apart records of one identity, where both have a value.
    details: ClassVar[Sequence[str]] = ()
    #: Whether no two records may have one identity.
    identity_is_unique: ClassVar[bool] = False
    #: Whether a file that has the whole `identity` may lack other required fields, to update stored records.
    updates_in_part: ClassVar[bool] = False
    #: Fields stored on a related record, with the path to each. `store_related` writes them.
    related_fields: ClassVar[Mapping[str, str]] = {}
    #: Words in a status column that may rule a row out, and the warning, with `values` and `means`.
    ruling_out: ClassVar[re.Pattern[str] | None] = None
    ruled_out: ClassVar[StrOrPromise] = ""
    #: The kinds whose tables are imported along with this one, from a model that has them all.
    brings: ClassVar[Sequence[str]] = ()
    #: Which of the options "attributes" and "placing" the kind has.
    extras: ClassVar[Collection[str]] = ()

    def fields_for(self, options: ReadOptions, found: Collection[str] = ()) -> Sequence[Field]:
        """The fields as they are to be read from a sheet that has those in `found`."""
        return self.fields

    def refine(self, rows: Rows, table: Table, network: Network | None, options: ReadOptions) -> None:
        """Settle what takes several of a sheet's columns to tell."""

    def known_to_be_out(self, rows: Rows) -> set[int]:
        """The rows whose status needs no warning."""
        return set()

    def fill_in(self, plan: "ImportPlan", rows: Rows) -> None:
        """Work out what the rows lack from each other and from the stored records."""

    def reconcile(self, entry: Entry, stored: Values) -> None:
        """Keep the stored values of which the row says nothing."""
        entry.values |= {name: stored[name] for name in entry.fallbacks if stored[name] not in (None, "")}

    def derive(self, columns: dict[str, list[Any]]) -> None:
        """Add columns that follow from those that were read."""

    def complete(self, values: Values) -> None:
        """Fill in what a new record needs and its row lacks."""

    def stored_records(self, network: Network | None) -> "models.QuerySet[Any]":
        """The records that rows are matched against."""
        return self.model._base_manager.filter(**self.scope(network))

    def before_storing(self, plan: Plan) -> None:
        """Called first in the import's transaction and change set."""

    def store_related(self, plan: Plan) -> None:
        """Called in the import's transaction, once every entry has its `pk`."""

    def remarks(self, plan: Plan) -> list[str]:
        """Warnings about the records as they will be after the import."""
        return []

    def tallies(self, plan: "ImportPlan") -> list[str]:
        """What the import does beyond its counts, a sentence each."""
        message = gettext("%(kind)s that come with them: %(count)s.")
        return [message % {"kind": label, "count": count} for label, count, _planner in plan.companions]

    def scope(self, network: Network | None) -> dict[str, Any]:
        return {"network_id": network.pk} if self.in_network and network else {}

    def model_field(self, name: str) -> "models.Field[Any, Any]":
        field: Any = None
        for step in self.related_fields.get(name, name).split("__"):
            field = (field.related_model if field else self.model)._meta.get_field(step)
        return field

    def attribute(self, name: str) -> str:
        return f"{name}_id" if name in self.references else name

    def label_of(self, name: str) -> str:
        labels = {field.name: field.label for field in self.fields}
        return str(labels[name] if name in labels else self.model_field(name).verbose_name)


@dataclass(kw_only=True)
class ImportPlan(Plan):
    """A plan together with the kind of record that carries it out."""

    kind: RecordKind
    # Other kinds that the file brings: a label, how many records, and their plan once this one is stored.
    companions: list[tuple[str, int, Callable[[], "ImportPlan"]]] = default(default_factory=list)

    @property
    def writes(self) -> bool:
        return bool(self.added or self.changed or self.queued or self.companions)


_KINDS: dict[str, RecordKind] = {}


def register(kind: type[RecordKind]) -> type[RecordKind]:
    _KINDS[kind.name] = kind()
    return kind


@cache
def _discover() -> None:
    autodiscover_modules("record_kinds")


def record_kinds() -> dict[str, RecordKind]:
    _discover()
    return dict(sorted(_KINDS.items(), key=lambda item: not item[1].in_network))
