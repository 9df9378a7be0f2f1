"""Which stored record each row is, so that importing a file again changes nothing."""

from collections import defaultdict
from collections.abc import Callable
from operator import attrgetter, itemgetter
from typing import Any

from django.db.models import CharField, DateField
from django.utils.translation import gettext as _

from network.importing.kinds import ImportPlan
from network.importing.plans import Entry, batches
from network.importing.problems import about_rows
from network.importing.references import by_likeness, same_looking, same_number
from network.importing.spelling import quoted

# A record's values under `_Matcher.names`, then its id and its version.
Stored = tuple[Any, ...]
_EMPTY = (None, "")


def match(plan: ImportPlan, entries: list[Entry]) -> None:
    """Sort the entries into the plan's added, changed and unchanged."""
    if entries:
        _Matcher(plan, list(entries[0].values)).run(entries)


def _sheet(entry: Entry) -> str:
    return getattr(entry.row, "sheet", "")


class _Matcher:
    def __init__(self, plan: ImportPlan, given: list[str]) -> None:
        self.plan, self.kind = plan, plan.kind
        self.given = given
        self.names = list(dict.fromkeys([*given, *filter(None, [self.kind.key])]))
        self.at = {name: index for index, name in enumerate(self.names)}
        self.remarks: dict[tuple[str, str], list[int]] = defaultdict(list)
        self.claimed: set[int] = set()
        records = self.kind.stored_records(plan.network).order_by("pk")
        paths = [self.kind.related_fields.get(name, name) for name in self.names]
        self.stored: list[Stored] = []
        # Dates and categories repeat, and one copy of each is enough.
        shared: dict[int, dict[Any, Any]] = {
            index: {}
            for index, name in enumerate(self.names)
            if name != self.kind.key and isinstance(self.kind.model_field(name), CharField | DateField)
        }
        for batch in batches(records.values_list(*paths, "pk", "version").iterator(10_000)):
            columns: list[Any] = list(zip(*batch, strict=True))
            for index, seen in shared.items():
                columns[index] = map(seen.setdefault, columns[index], columns[index])
            self.stored += zip(*columns, strict=True)

    def run(self, entries: list[Entry]) -> None:
        key, identity = self.kind.key, self.kind.identity
        if key in self.given:
            entries = self._without_repeats(entries, key, lambda entry: entry.values[key])
        if self.kind.identity_is_unique:
            entries = self._without_repeats(
                entries, identity[-1], lambda entry: itemgetter(*identity)(entry.values)
            )
        if key in self.given and self.stored:
            entries = self._match_keys(entries)
        self.plan.added = self._match_identities(entries) if identity and self.stored else entries
        for entries in (self.plan.added, self.plan.changed, self.plan.unchanged):
            entries.sort(key=attrgetter("row"))
        for (name, remark), rows in self.remarks.items():
            self.plan.warnings.append(about_rows(sorted(rows), self.plan.headings.get(name, ""), remark))

    def _key(self, stored: Stored) -> str:
        return stored[self.at[self.kind.key]] if self.kind.key else ""

    def _without_repeats(
        self, entries: list[Entry], name: str, key_of: Callable[[Entry], Any]
    ) -> list[Entry]:
        keys = list(filter(None, map(key_of, entries)))
        if len(set(keys)) == len(keys):
            return entries
        first: dict[Any, Entry] = {}
        kept = []
        for entry in entries:
            earlier = first.setdefault(key, entry) if (key := key_of(entry)) else entry
            if earlier is entry:
                kept.append(entry)
            elif earlier.values == entry.values:
                self.remarks[name, _("skipped as an exact repeat of an earlier row")].append(entry.row)
            else:
                cause = _("%(value)s is also in row %(row)s, with other values")
                if self.kind.identity and name == self.kind.key and _sheet(entry) != _sheet(earlier):
                    cause += _("; if the numbers start again on each sheet, import without this column")
                self.plan.refuse(
                    entry.row, name, cause % {"value": quoted(entry.values[name]), "row": earlier.row}
                )
        return kept

    def _match_keys(self, entries: list[Entry]) -> list[Entry]:
        key = self.kind.key
        by_key = dict(zip(map(itemgetter(self.at[key]), self.stored), self.stored, strict=True))
        by_key.pop("", None)
        # Most rows of a file that comes again are as they were stored.
        entries = [
            entry
            for entry in entries
            if not ((stored := by_key.get(entry.values[key])) and self._pair_if_same(entry, stored))
        ]
        written = {entry.values[key] for entry in entries}
        # A stored code that the file also spells exactly is no candidate for a look-alike.
        strangers = written - by_key.keys() - {""}
        others = (
            {code for code, x in by_key.items() if x[-2] not in self.claimed} - written if strangers else ()
        )
        looking, numbered = by_likeness(others, same_looking), by_likeness(others, same_number)
        unmatched, pairs = [], []
        for entry in entries:
            code = entry.values[key]
            if code and others and code not in by_key:
                if len(alike := looking.pop(same_looking(code), [])) == 1:
                    remark = _("matched to a stored code that differs only in case, alphabet or spaces")
                    self.remarks[key, remark].append(entry.row)
                    code = entry.values[key] = alike[0]
                elif same_number(code) in numbered:
                    remark = _("added as new, though a stored code differs only in zeros or number format")
                    self.remarks[key, remark].append(entry.row)
            if code not in by_key:
                unmatched.append(entry)
            else:
                pairs.append((entry, by_key[code]))
        self._pair_by_key(pairs)
        return unmatched

    def _pair_by_key(self, pairs: list[tuple[Entry, Stored]]) -> None:
        """Act numbers often start again each year, and this year's act must not overwrite last year's.

        A row that moves a record to another day or place is a correction. One that does both is another
        event, and shows that the file's numbers are not those of the stored records.
        """
        moves = [
            sum(entry.values[name] != stored[self.at[name]] for name in self.kind.identity)
            for entry, stored in pairs
        ]
        reused = max(moves, default=0) > 1
        cause = _(
            "%s is the number of a stored record of another day or place. Correct that record on its page, "
            "or, if the numbers start again each year, import without this column"
        )
        remark = _("moves the stored record with this number to another day or place")
        for (entry, stored), moved in zip(pairs, moves, strict=True):
            if moved and reused:
                self.plan.refuse(entry.row, self.kind.key, cause % quoted(self._key(stored)))
                continue
            if moved:
                self.remarks[self.kind.key, remark].append(entry.row)
            self._pair(entry, stored)

    def _match_identities(self, entries: list[Entry]) -> list[Entry]:
        """Pair rows and records one to one, so that two identical rows stay two records."""
        identity_of = itemgetter(*self.kind.identity)
        stored_identity = itemgetter(*(self.at[name] for name in self.kind.identity))
        free = defaultdict(list)
        for stored in self.stored if entries else ():
            if stored[-2] not in self.claimed:
                free[stored_identity(stored)].append(stored)
        for fits in (self._equals, self._agrees):
            unmatched = []
            for entry in entries:
                rivals = free.get(identity_of(entry.values), [])
                if rivals and self._pair_if_same(entry, rivals[0]):
                    del rivals[0]
                    continue
                index = next((index for index, stored in enumerate(rivals) if fits(entry, stored)), None)
                if index is None:
                    unmatched.append(entry)
                else:
                    self._pair(entry, rivals.pop(index))
            entries = unmatched
        added = []
        for entry in entries:
            if not free.get(identity_of(entry.values)):
                added.append(entry)
            elif self.kind.identity_is_unique:
                self.plan.refuse(entry.row, self.kind.key, _("this is already stored under another number"))
            else:
                added.append(entry)
                self.remarks["", _("added beside a stored record of the same place and day")].append(
                    entry.row
                )
        return added

    def _pair_if_same(self, entry: Entry, stored: Stored) -> bool:
        if entry.fallbacks or tuple(entry.values.values()) != stored[: len(self.given)]:
            return False
        entry.pk, entry.version = stored[-2:]
        self.claimed.add(entry.pk)
        self.plan.unchanged.append(entry)
        return True

    def _equals(self, entry: Entry, stored: Stored) -> bool:
        return not self._differences(entry, stored)

    def _agrees(self, entry: Entry, stored: Stored) -> bool:
        pairs = (
            (entry.values[name], stored[self.at[name]])
            for name in (self.kind.key, *self.kind.details)
            if name in entry.values and name not in entry.fallbacks
        )
        return all(new in _EMPTY or old in _EMPTY or new == old for new, old in pairs)

    def _differences(self, entry: Entry, stored: Stored) -> dict[str, Any]:
        # An empty cell clears a value, but never a record's key, nor a whole related record.
        return {
            name: old
            for (name, new), old in zip(entry.values.items(), stored, strict=False)
            if new != old
            and name not in entry.fallbacks
            and not (new in _EMPTY and (name == self.kind.key or name in self.kind.related_fields))
        }

    def _pair(self, entry: Entry, stored: Stored) -> None:
        entry.pk, entry.version = stored[-2:]
        self.claimed.add(entry.pk)
        if entry.fallbacks:
            self.kind.reconcile(entry, dict(zip(self.names, stored, strict=False)))
            entry.fallbacks = ()
        if before := self._differences(entry, stored):
            entry.before = before
            if self.kind.key in entry.values and not entry.values[self.kind.key]:
                entry.values[self.kind.key] = self._key(stored)
            self.plan.changed.append(entry)
        else:
            self.plan.unchanged.append(entry)
