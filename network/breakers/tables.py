import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from network.breakers.models import Breaker, EntryKind, LogEntry
from network.common.figures import trimmed

NUMBER = {"td": {"class": "num"}, "th": {"class": "num"}}
ONE_LINE = {"td": {"class": "text-nowrap"}}


class BreakerColumn(tables.Column):
    def render(self, value: Breaker) -> str:
        cell = '<a class="text-nowrap" href="{}">{}</a><div class="text-secondary small">{}</div>'
        return format_html(cell, value.get_absolute_url(), value.code, value.place)


class RegisterTable(tables.Table):
    code = tables.Column(_("Breaker"), order_by="sort_key", linkify=True)
    type = tables.Column(
        pgettext_lazy("of a breaker", "Type"), order_by=("type__name", "sort_key"), attrs=ONE_LINE
    )
    place = tables.Column(_("Substation and feeder"), order_by=("substation", "name", "pk"))
    commissioned = tables.Column(_("Year commissioned"), attrs=NUMBER, order_by=("commissioned", "pk"))
    in_service = tables.Column(pgettext_lazy("of a breaker", "State"), order_by=("in_service", "sort_key"))

    def render_in_service(self, value: bool) -> str:
        return str(pgettext_lazy("of a breaker", "in service") if value else _("out of service"))


class LogTable(tables.Table):
    date = tables.DateColumn(verbose_name=_("Date"), order_by=("date", "pk"))
    breaker = BreakerColumn(_("Breaker"), order_by=("breaker__sort_key", "date", "pk"))
    kind = tables.Column(pgettext_lazy("of a log entry", "Event"), order_by=("kind", "date", "pk"))
    details = tables.Column(_("Details"), empty_values=(), orderable=False)
    note = tables.Column(_("Note"), orderable=False, default="")
    created_by = tables.Column(_("Entered by"), orderable=False)
    change = tables.Column(_("Action"), empty_values=(), orderable=False)

    class Meta:
        empty_text = _("No entries.")

    def render_details(self, record: LogEntry) -> str:
        if record.kind == EntryKind.OPERATION:
            return trimmed(record.count)
        if record.current is not None:
            current = gettext("%s kA") % trimmed(record.current, 3)
            text = current if record.count == 1 else f"{record.count} × {current}"
            if record.current <= record.breaker.type.breaking_current:
                return text
            return format_html('{} <span class="label label-red">{}</span>', text, _("above its rating"))
        stated = {_("mechanical wear"): record.mechanical_wear, _("switching wear"): record.switching_wear}
        return "; ".join(f"{name} {trimmed(wear, 3)}" for name, wear in stated.items() if wear is not None)

    def render_change(self, record: LogEntry) -> str:
        if not record.may_be_changed_by(self.request.user):
            return ""
        link = reverse("breakers:edit_entry", args=[record.pk])
        return format_html('<a class="d-print-none" href="{}">{}</a>', link, _("Edit"))
