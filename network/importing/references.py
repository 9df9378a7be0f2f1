"""Finding the records that a file names by their codes."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from django.db import models
from django.db.models.base import ModelState
from django.utils.translation import gettext as _

from network.importing.kinds import ImportPlan
from network.importing.problems import FileRefused, about_rows, changed_meanwhile
from network.importing.rows import Rows
from network.importing.spelling import folded, quoted

_NAMED_ONE_BY_ONE = 5000  # records; for more, reading the whole network is quicker


def same_looking(code: str) -> str:
    """Equal for codes that differ only in case, alphabet or spaces."""
    return folded(code).replace(" ", "")


def same_number(code: str) -> str:
    """Also equal for codes that differ by what a spreadsheet's number formats add and drop."""
    text = re.sub(r"(?<=\d)[.,]0{1,2}$", "", same_looking(code))
    if re.fullmatch(r"\d+|[1-9]\d{0,2}([.,]\d{3})+", text):
        return re.sub(r"\D", "", text).lstrip("0")
    return text


def by_likeness(codes: Iterable[str], likeness: Callable[[str], str]) -> dict[str, list[str]]:
    alike = defaultdict(list)
    for code in codes:
        alike[likeness(code)].append(code)
    return alike


def unknown_codes(codes: Iterable[str | None], stored: Iterable[str]) -> set[str]:
    """Those that are like no stored code."""
    stored = set(stored)
    strangers = {code for code in codes if code and code not in stored}
    alike = set(map(same_number, stored)) if strangers else set()
    return {code for code in strangers if same_number(code) not in alike}


def resolve_references(plan: ImportPlan, rows: Rows) -> None:
    """Put ids in place of codes, and refuse the rows that name nothing."""
    for name, key in plan.kind.references.items():
        if name in rows.values:
            model: Any = plan.kind.model_field(name).related_model
            records = model._base_manager.filter(**plan.kind.scope(plan.network)).order_by()
            rows.values[name] = _ids(plan, rows, name, dict(records.values_list(key, "pk")))
            plan.referenced[name] = _Referenced(records, set(rows.values[name]) - {None}).instances


class _Referenced:
    """Instances that start with their ids alone. A field is loaded for them all when one is asked for it."""

    def __init__(self, records: "models.QuerySet[Any]", ids: set[int]) -> None:
        self.records, self.instances = records, dict[int, Any]()
        model, load = records.model, self._load
        for pk in ids:
            instance = self.instances[pk] = object.__new__(model)
            state = ModelState()
            state.adding, state.db = False, records.db
            # Django calls `refresh_from_db` for a field that an instance lacks.
            vars(instance).update(id=pk, _state=state, refresh_from_db=load)

    def _load(self, fields: list[str]) -> None:
        few = len(self.instances) <= _NAMED_ONE_BY_ONE
        records = self.records.filter(pk__in=self.instances) if few else self.records
        for name in fields:
            stored = dict(records.values_list("pk", name))
            if not stored.keys() >= self.instances.keys():
                raise FileRefused(changed_meanwhile())
            for pk, instance in self.instances.items():
                vars(instance)[name] = stored[pk]


def _ids(plan: ImportPlan, rows: Rows, name: str, stored: dict[str, int]) -> list[int | None]:
    exact = list(map(stored.get, rows.values[name]))
    strangers = {code for code, pk in zip(rows.values[name], exact, strict=True) if pk is None} - {None}
    if not strangers:
        return exact
    meant: dict[str, list[str]] = {}
    for likeness in (same_looking, same_number):
        if strangers - meant.keys():
            alike = by_likeness(stored, likeness)
            meant = {code: alike[likeness(code)] for code in strangers if likeness(code) in alike} | meant
    ids: list[int | None] = []
    inexact = []
    for number, code in zip(rows.numbers, rows.values[name], strict=True):
        found = meant.get(code, []) if code in strangers else [code]
        ids.append(stored.get(found[0]) if len(found) == 1 else None)
        if len(found) > 1:
            plan.refuse(
                number,
                name,
                _("%(code)s could mean any of: %(codes)s")
                % {"code": quoted(code), "codes": ", ".join(found)},
            )
        elif not found:
            cause = _("unknown %(record)s %(code)s")
            plan.refuse(number, name, cause % {"record": plan.kind.label_of(name), "code": quoted(code)})
        elif found != [code]:
            inexact.append((number, code, found[0]))
    if inexact:
        remark = _("matched to a code that is written differently, such as %(code)s to %(stored)s")
        example = {"code": quoted(inexact[0][1]), "stored": quoted(inexact[0][2])}
        plan.warnings.append(about_rows([one[0] for one in inexact], plan.headings[name], remark % example))
    return ids
