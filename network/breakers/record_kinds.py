"""Files of breaker types, breakers and their log."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from network.breakers.models import Breaker, BreakerType, EntryKind, LogEntry
from network.breakers.models.breaker import WEAR
from network.breakers.shares import MECHANICAL_WEAR, SWITCHING_WEAR, Share
from network.importing.fields import Field
from network.importing.kinds import RecordKind, register
from network.importing.values.dates import Date, Year
from network.importing.values.numbers import Number
from network.importing.values.text import Choice, Code, Flag, Text

_BREAKER = ("breaker", "breaker code", "выключатель", "код выключателя", "номер выключателя")
_TYPE = ("breaker type", "type", "тип выключателя", "тип", "марка")
_WHOLE = Number(whole=True)
_KINDS = {
    "interruption": ["interrupt*", "trip*", "fault*", "отключени*", "кз", "короткое замыкание"],
    "operation": ["operation*", "no load*", "операци*", "цикл*", "во", "в о"],
    "overhaul": ["overhaul*", "капремонт", "капитальный ремонт", "кап ремонт"],
    "estimate": ["estimate*", "expert*", "оценка*", "экспертная оценка"],
}


@register
class BreakerTypes(RecordKind):
    name = "breaker_types"
    label = _("Breaker types")
    model = BreakerType
    in_network = False
    key = "name"
    fields = (
        Field("name", _("name"), Code(), (*_TYPE, "название", "наименование"), required=True),
        Field(
            "voltage",
            _("rated voltage"),
            Number("kV", typical=(0.2, 1200)),
            ("rated voltage", "номинальное напряжение", "напряжение", "uном"),
            required=True,
        ),
        Field(
            "rated_current",
            _("rated current"),
            Number("kA", typical=(0.05, 30)),
            ("номинальный ток", "iном", "i rated"),
            required=True,
        ),
        Field(
            "breaking_current",
            _("breaking current"),
            Number("kA", typical=(1, 300)),
            ("номинальный ток отключения", "ток отключения", "iоткл", "i break"),
            required=True,
        ),
        Field(
            "operations",
            _("permitted operations"),
            _WHOLE,
            ("permitted operations", "допустимое число операций", "механический ресурс"),
            required=True,
        ),
        Field(
            "breaking_interruptions",
            _("interruptions permitted at the breaking current"),
            _WHOLE,
            ("n break", "допустимое число отключений при токе отключения", "коммутационный ресурс"),
            required=True,
        ),
        Field(
            "rated_interruptions",
            _("interruptions permitted at the rated current"),
            _WHOLE,
            ("n rated", "допустимое число отключений при номинальном токе"),
        ),
        Field("current_scale", _("current scale ΔI"), Number("kA"), ("ΔI", "delta i", "масштаб тока ΔI")),
    )


@register
class Breakers(RecordKind):
    name = "breakers"
    label = _("Breakers")
    model = Breaker
    in_network = False
    references = {"type": "name"}
    fields = (
        Field("code", _("code"), Code(), (*_BREAKER, "код", "инвентарный номер", "id"), required=True),
        Field("type", pgettext_lazy("of a breaker", "type"), Code(), _TYPE, required=True),
        Field("substation", _("substation"), Text(), ("подстанция", "пс")),
        Field("name", _("bay or feeder"), Text(), ("bay", "feeder", "присоединение", "ячейка", "фидер")),
        Field(
            "commissioned",
            _("year commissioned"),
            Year(),
            ("year commissioned", "год ввода", "год ввода в эксплуатацию"),
        ),
        Field(
            "mechanical_wear",
            _("starting mechanical wear"),
            Share(WEAR.high),
            ("starting mechanical wear", "начальный механический износ", *MECHANICAL_WEAR),
        ),
        Field(
            "switching_wear",
            _("starting switching wear"),
            Share(WEAR.high),
            ("starting switching wear", "начальный коммутационный износ", *SWITCHING_WEAR),
        ),
        Field(
            "in_service",
            pgettext_lazy("of a breaker", "in service"),
            Flag(),
            ("в эксплуатации", "в работе"),
        ),
    )


@register
class BreakerLog(RecordKind):
    name = "breaker_log"
    label = _("Breaker log")
    model = LogEntry
    in_network = False
    references = {"breaker": "code"}
    identity = ("breaker", "date", "kind")
    details = ("current", "count", "mechanical_wear", "switching_wear")
    fields = (
        Field("breaker", _("breaker"), Code(), _BREAKER, required=True),
        Field("date", _("date"), Date(), ("дата", "дата события", "дата и время"), required=True),
        Field(
            "kind",
            pgettext_lazy("of a log entry", "event"),
            Choice(_KINDS, labels=dict(EntryKind.choices)),
            ("event", "событие", "вид события", "вид"),
            required=True,
        ),
        Field("count", _("how many times"), _WHOLE, ("times", "количество", "кол во", "число")),
        Field(
            "current",
            _("current"),
            Number("kA", typical=(0.02, 100), zero_is_empty=True),
            ("ток", "ток отключения", "отключенный ток", "ток кз", "fault current"),
        ),
        Field("mechanical_wear", _("mechanical wear"), Share(WEAR.high), MECHANICAL_WEAR),
        Field("switching_wear", _("switching wear"), Share(WEAR.high), SWITCHING_WEAR),
        Field("code", _("entry number"), Code(), ("entry number", "номер записи")),
        Field("note", _("note"), Text(), ("примечание", "comment")),
    )
