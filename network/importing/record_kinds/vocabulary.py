"""The headings and values that utilities use. Within a list, the surest comes first.

Case, punctuation, spaces, "ё" and units do not matter in a heading, so each is listed once.
"""

import re


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.replace("\n", "|").split("|") if name.strip())


# Not OBJECTID, FID or "№ п/п": those number the rows of one export, and change with the next.
_SECTION = _names("""
    section | section code | section id | код участка | номер участка | № участка | id участка
    шифр участка | идентификатор участка | sys | sys участка | pipe id | main id | water main id
    wat main id | segment id | related asset id | asset id | facility id | asset number | asset no
    pipe number | pipe no | pipe ref | section no | section number
    pipe code | main code | segment code | asset code
""")
_PLACE = _names("участок | участок сети | участок тепловой сети")
_INVENTORY = _names("инвентарный номер | инв № | инв номер")
SECTION = (*_SECTION, *_PLACE, *_INVENTORY)
SECTION_CODE = (*_SECTION, "код", "шифр", "идентификатор", *_PLACE, "id", *_INVENTORY, "номер")
NAME = _names("""
    наименование участка | название участка | наименование | название | section name | pipe name
    адрес участка | адрес | улица | street name | street | address | location | description | местоположение
    участок
""")
COMMISSIONED = _names("""
    год ввода в эксплуатацию | год ввода | дата ввода в эксплуатацию | дата ввода | ввод в эксплуатацию
    год ввода в экспл | год прокладки | год укладки | год постройки | год строительства | год монтажа
    дата прокладки | year commissioned | commissioning year | commissioning date | date commissioned
    installation year | install year | year installed | year of installation | installation date
    install date | date installed | installed | inst date | inst year | install yr | installdat | year laid
    date laid | laid | year built | construction year | in service date | god vvoda | год | year
    install dt | inst yr | yr installed | yr built | year constructed | construction date | laying year
""")
LENGTH = _names("""
    длина участка | длина | протяженность участка | протяженность | длина трубопровода
    протяженность трассы | протяженность в двухтрубном исчислении | длина в двухтрубном исчислении
    длина участка в двухтрубном исчислении | section length | pipe length | main length | segment length
    measured length | len | l | dlina | shape length | shape leng | shape len | shape stlength
    shapestlength | st length shape | протяженность в однотрубном исчислении | длина в однотрубном исчислении
    протяженность однотрубная | длина однотрубная | single pipe length
""")
DIAMETER = _names("""
    внутренний диаметр подающего трубопровода | диаметр подающего трубопровода | диаметр подающего
    диаметр подача | диаметр подающий | диаметр | условный диаметр | диаметр условный | условный проход | ду
    dn | диаметр трубопровода | диаметр трубы | диаметр ду | внутренний диаметр | наружный диаметр
    диаметр наружный | наружный диаметр трубопровода | дн | dу | dpod | d | nominal diameter | pipe diameter
    pipe size | nominal size | main size | diam | dia | diametr | internal diameter | outside diameter
    size
""")
LAYING = _names("""
    вид прокладки тепловой сети | вид прокладки | тип прокладки | способ прокладки | прокладка | proklad
    laying type | laying method | type of laying | installation type | installation method
""")
MATERIAL = _names("""
    материал | материал трубы | материал труб | материал трубопровода | pipe material | main material
    material type | asset material | matl | mat
""")
DISTRICT = _names("""
    район | эксплуатационный район | сетевой район | район тепловых сетей | ртс | микрорайон | округ
    district name | service area | ward | neighbourhood | neighborhood | dma | pressure zone | zone | зона
""")
START_NODE = _names("""
    наименование начала участка | начало участка | начальный узел | узел начала | начальная камера | начало
    от | begin uch | from node | upstream node | node from | node 1 | from
""")
END_NODE = _names("""
    наименование конца участка | конец участка | конечный узел | узел конца | конечная камера | конец | до
    end uch | to node | downstream node | node to | node 2 | to
""")
GEOMETRY = _names("wkt | геометрия | wkt geom | geom | the geom | geojson")
OBSERVED_FROM = _names("records complete from | начало наблюдений | год начала наблюдений | учет с")
RETIRED = _names("""
    год вывода из эксплуатации | дата вывода из эксплуатации | год вывода | year taken out of service
    year retired | retired date | year abandoned | abandoned date | date abandoned
""")
STREET = _names("""
    улица | название улицы | наименование улицы | street name | street segment | street segment id
    street id | road segment id | road segment | road name | road | on street
""")
PIPE = _names("""
    подача обратка | подающий обратный | трубопровод | тип трубопровода | назначение трубопровода | нитка
    поврежденный трубопровод | supply return | flow return | pipe role
""")
LOAD_CUT = _names("отключаемая нагрузка | недоотпуск нагрузки | load lost | lost load")
# These may be added to a heading of the pipe's own without changing what it means.
OF_A_PIPE = _names("""
    участка | участков | сети | сетей | тепловой | тепловых | теплосети | теплотрассы | трассы | трубы | труб
    трубопровода | трубопроводов | водопровода | газопровода | общая | фактическая | фактический | of | the
    pipe | pipeline | main | mains | water | gas | section | segment | asset | actual | total
""")
OUT_OF_SERVICE = re.compile(
    r"\b(?:aband\w*|abn?d|aban|retired|removed|decommission\w*|inactive|disused|demolished|dead"
    r"|proposed|planned|(?:out of|not in) (?:service|use)"
    r"|вывед\w*|списан\w*|демонтир\w*|ликвидир\w*|заброшен\w*|недейств\w*"
    r"|бездейств\w*|(?:за)?консерв\w*|заглушен\w*|отглушен\w*|отключ[её]н\w*"
    r"|проектир\w*|не (?:действ|эксплуатир|использ|работа)\w*)\b"
)

ACT = _names("номер акта | № акта | акт № | акт | act number | act no | act")
WORK_ORDER = _names("""
    номер заявки | № заявки | номер наряда | № наряда | work order | work order id | work order number
    work order no | work order # | wo number | wo no | wo # | wo id | wo
""")
DAMAGE_CODE = (
    *ACT,
    *_names("""
        номер повреждения | № повреждения | номер нарушения | номер дефекта | incident id | incident number
        break id | wat break incident id | failure id | damage id | leak id | burst id | event id
    """),
    *WORK_ORDER,
)
DATE = _names("дата | дата акта | event date")
DAMAGE_DATE = _names("""
    дата обнаружения нарушения | дата обнаружения повреждения | дата обнаружения | дата повреждения
    дата и время обнаружения | дата и время повреждения | дата выявления | дата нарушения | дата аварии
    дата отказа | дата возникновения | дата инцидента | дата и время | incident date | break date
    failure date | damage date | leak date | burst date | date of break | date of failure | date reported
    reported date
    breakdate | date of leak | date of incident | occurred | год повреждения | год аварии | break year
    failure year | year of break
""")
DAMAGE_KIND = _names("""
    вид нарушения | вид повреждения | тип повреждения | характер повреждения | вид дефекта | тип дефекта
    damage kind | damage type | failure type | failure mode | break type | type of break | leak type
""")
CAUSE = _names("""
    причина | причина повреждения | причина нарушения | причина аварии | причина отказа | причины
    причина возникновения | failure cause | cause of failure | break cause | cause of break
    apparent cause of break | apparent cause | root cause | damage cause
""")
POSITION = _names("""
    расстояние от начала участка | расстояние от начала | расстояние от начальной камеры | привязка
    distance from the start | distance from start | chainage
""")
INSERT_LENGTH = _names("""
    длина замененной трубы | длина замененного участка | длина замененного трубопровода | длина вставки
    длина лвр | длина замены | заменено трубы | заменено | insert length | length replaced | replaced length
    repair length | cutout length
""")
COST = _names("""
    стоимость | затраты | стоимость ремонта | стоимость работ | затраты на ремонт | стоимость устранения
    затраты на устранение | сумма затрат | repair cost | total cost | actual cost | сумма
""")
NOTE = _names("примечание | примечания | комментарий | notes | comment | comments | remarks")
X = _names("""
    longitude | долгота | lon | lng | long | easting | x coord | x coordinate | coord x | point x
    координата x | x координата | gps x | gps longitude
""")
Y = _names("""
    latitude | широта | lat | northing | y coord | y coordinate | coord y | point y | координата y
    y координата | gps y | gps latitude
""")
IN_DEGREES = re.compile("lon|lng|долгот", re.IGNORECASE)
POINT = (
    *GEOMETRY,
    *_names("""
        координаты | coordinates | coords | lat lon | lat long | lat lng | latitude longitude | lon lat
        широта долгота | geo point 2d | geo point | geolocation | geocoded column | gps | точка | location
        location 1 | местоположение
    """),
)
DAMAGED_DIAMETER = (*DIAMETER, "asset size")
ADDRESS = _names(
    "адрес | адрес повреждения | место повреждения | место | address | street | улица | location"
)
CANCELLED = re.compile(
    r"\b(?:cancel\w*|void\w*|duplicate\w*|rejected|withdrawn|deleted|invalid|unfounded"
    r"|false (?:alarm|call|report)|no (?:leak|break|damage|fault)\w*|not a (?:leak|break)"
    r"|(?:created|entered) in error|отмен\w*|аннулир\w*"
    r"|отклон[её]н[аоы]?|отозван\w*|ложн\w*|дубл\w*|ошибочн\w*|не подтвер\w*|не обнаруж\w*)\b"
)
INSERT_DATE = _names("дата ремонта | дата лвр | дата вставки | дата работ | repair date | date repaired")
DIAGNOSTIC_DATE = _names("""
    дата диагностики | дата обследования | дата диагностирования | дата испытания | дата испытаний
    дата опрессовки | дата проведения | inspection date | survey date | test date
""")
METHOD = _names("""
    метод | метод диагностики | вид диагностики | метод обследования | вид обследования | метод контроля
    вид испытания | inspection method | inspection type | survey method | technique
""")
ANOMALIES_REPORTED = _names("""
    выявлено аномалий | обнаружено аномалий | найдено аномалий | количество аномалий | число аномалий
    аномалий | выявлено дефектов | обнаружено дефектов | количество дефектов | выявлено | anomalies found
    anomalies | defects found | reported
""")
ANOMALIES_CONFIRMED = _names("""
    подтверждено аномалий | подтверждено дефектов | подтверждено шурфовкой | подтверждено
    defects confirmed | confirmed
""")
EXTENSION = _names("""
    продление | срок продления | продление срока службы | продление ресурса | продлено на | продлен на
    extension granted | life extension
""")
WALL_LOSS = _names("""
    утонение стенки | максимальное утонение стенки | наибольшее утонение стенки | утонение | износ стенки
    потеря толщины стенки | max wall loss | maximum wall loss | metal loss | max metal loss
""")
FINDINGS = _names("""
    положение дефектов | расстояния до дефектов | привязка дефектов | места дефектов | finding positions
    defect positions | anomaly positions | positions
""")
TREATMENT_DATE = _names("""
    дата мероприятия | дата работ | дата выполнения | дата проведения | дата санации | treatment date
    date treated | lined date | lining date | год | year
""")
TREATMENT_KIND = _names("""
    вид мероприятия | мероприятие | защитное мероприятие | вид работ | вид защиты | treatment | treatment kind
    treatment type | type of work | type
""")
OLD_DIAMETER = _names("старый диаметр | прежний диаметр | диаметр до замены | previous diameter | old size")
OLD_LAYING = _names("старая прокладка | прежняя прокладка | прокладка до замены | previous laying")
OLD_MATERIAL = _names("старый материал | прежний материал | материал до замены | previous material")
REPLACEMENT_DATE = _names("""
    дата замены | дата перекладки | дата реконструкции | дата капитального ремонта | дата капремонта
    replacement date | date replaced | renewal date | год замены | год перекладки | year replaced
""")

LAYINGS = {
    "non_walkable_duct": _names("""
        непроходн* | не проходной канал | канальная | подземная канальная | канальная подземная | канал
        в канале | подземная в канале | подземная в каналах | канальный | подземный канальный
        канальная прокладка | нк | в лотках | лотковая | non walkable* | nonwalkable* | non passable* | duct
        in duct | ducted | channel | underground duct | concrete duct
    """),
    "semi_walkable_duct": _names(
        "полупроходн* | полу проходной канал | ппк | semi walkable* | semi passable* | crawlway"
    ),
    "walkable_duct": _names("""
        проходн* | тоннел* | туннел* | коллектор* | пк | walkable | passable duct | tunnel* | gallery
        utilidor
    """),
    "above_ground": _names("""
        надземн* | наземн* | надз | воздушн* | эстакад* | на опорах | above ground* | aboveground*
        overground | overhead | aerial
    """),
    "ductless": _names("""
        бесканал* | безканал* | бескан | бк | б/к | в грунте | ductless* | channelless | direct buried
        directly buried | direct burial | buried
    """),
    "indoor": _names("""
        подвал* | техподпол* | помещени* | внутри здани* | в здании | по зданию | внутридомов* | indoor*
        basement* | in building
    """),
}
DAMAGE_KINDS = {
    "rupture": _names("""
        разрыв* | порыв* | прорыв* | перелом* | rupture* | burst* | break | blowout* | split*
        circumferential* | longitudinal* | main break* | pipe break* | broken main | broken pipe
    """),
    "pinhole": _names("""
        свищ* | сквозн* | pinhole* | pin hole* | hole | corrosion hole | leak | main leak | pipe leak
        joint leak | leaking joint | течь
    """),
}
PIPES = {
    "supply": _names("подающ* | подач* | прямой | прямая | т1 | т3 | supply | flow"),
    "return": _names("обратн* | обратк* | т2 | т4 | return"),
}
TREATMENTS = {
    "lining": _names("""
        санаци* | облицовк* | футеровк* | цпп* | внутреннее покрытие | lining* | lined | relin*
        cipp | sliplin*
    """),
    "cathodic": _names("эхз* | катодн* | электрохим* | протекторн* | cathodic* | anode* | cp"),
    "insulation": _names("изоляци* | теплоизоляци* | переизоляци* | insulat* | reinsulat*"),
    "drainage": _names("дренаж* | осушени* | водоотвод* | водопонижени* | drain*"),
    "other": _names("прочее | другое | иное"),
}
METHODS = {
    "pressure_test": _names("""
        опрессовк* | гидравлическ* | гидроиспытани* | ги | испытание на прочность и плотность
        испытания на прочность и плотность | pressure test* | hydrostatic* | hydrotest* | hydraulic test*
    """),
    "tomography": _names("томограф* | акустическ* | ат | мтм | tomograph* | acoustic*"),
    "in_line": _names("внутритруб* | втд | in line* | inline* | ili | smart pig* | pigging"),
}
