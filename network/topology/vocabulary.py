"""The headings and values that utilities use for nodes and valves. Within a list, the surest comes first."""

from network.topology.models import LoadUnit


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.replace("\n", "|").split("|") if name.strip())


LOAD_UNITS = {
    LoadUnit.MEGAWATTS: _names("mw | мвт"),
    LoadUnit.KILOWATTS: _names("kw | квт"),
    LoadUnit.GIGACALORIES: _names("gcal/h | гкал/ч | гкал/час"),
    LoadUnit.LITRES: _names("l/s | lps | л/с"),
    LoadUnit.CUBIC_METRES: _names("m3/h | m³/h | м3/ч | м³/ч | м3/час"),
    LoadUnit.CUBIC_METRES_A_DAY: _names("m3/d | m³/d | m3/day | m³/day | м3/сут | м³/сут"),
}
NODE = _names(
    "узел | код узла | номер узла | node id | node code | камера | тепловая камера | junction | at node"
)
NODE_CODE = (*NODE, "node", "код", "код потребителя", "id", "наименование узла", "номер")
NODE_KIND = _names("тип узла | вид узла | тип | вид | тип объекта | node type | type")
NAME = _names("наименование | название | наименование потребителя | адрес | адрес узла ввода | address")
_LOAD = _names("""
    load | нагрузка | тепловая нагрузка | расчетная нагрузка | расчетная тепловая нагрузка
    присоединенная нагрузка | подключенная нагрузка | договорная нагрузка | суммарная нагрузка | расход
    demand | base demand | heat load | design load
""")
LOAD = (*_LOAD, *(f"{name} {unit}" for name in _LOAD for units in LOAD_UNITS.values() for unit in units))
CATEGORY = _names("категория | категория надежности | категория потребителя | consumer category")
JOINED_TO = _names("узел подключения | точка подключения | connected to")
LONGITUDE, LATITUDE = _names("lon | lng | long | долгота"), _names("lat | широта")
NODE_KINDS = {
    "source": _names("источник* | котельная* | тэц* | водозабор | резервуар | plant | reservoir | tank"),
    "consumer": _names("потребител* | абонент* | здание | итп | цтп | customer | building | substation"),
    "junction": _names("узел | камера* | тк | разветвление | колодец | node | chamber"),
}
CATEGORIES = {
    "1": _names("I | первая | 1 категория | I категория | first | 1.0"),
    "2": _names("II | вторая | 2 категория | II категория | second | 2.0"),
    "3": _names("III | третья | 3 категория | III категория | third | 3.0"),
}

VALVE_CODE = _names("""
    код задвижки | номер задвижки | № задвижки | задвижка | valve | valve id | valve no | код | id | номер
""")
STATUS = _names("положение | положение задвижки | состояние | статус | normal status | state | position")
STATUSES = {
    "open": _names("открыт* | откр | opened | normally open"),
    "closed": _names("закрыт* | закр | shut | normally closed"),
}
ENDS = {"start": _names("начало | в начале | from"), "end": _names("конец | в конце | to")}
