"""How the classes of urgency look, on the map and on the dashboard."""

from decision_support import charts
from decision_support.assessment.urgency import Due
from decision_support.maps import MapClass

DUE_CLASSES: dict[str, MapClass] = {
    Due.OVERDUE: MapClass(Due.OVERDUE.label, "#b42318", 6),
    Due.SOON: MapClass(Due.SOON.label, charts.ORANGE, 4.5),
    Due.COSTLY: MapClass(Due.COSTLY.label, "#a3478f", 3),
    Due.LATER: MapClass(Due.LATER.label, charts.BLUE, 2),
    Due.NEVER: MapClass(Due.NEVER.label, "#8a94a3", 1.25),
}
