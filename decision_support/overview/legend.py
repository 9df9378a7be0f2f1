"""How the classes of urgency and the states of work look, on the map and on the dashboard."""

from decision_support import charts
from decision_support.assessment.urgency import Advised
from decision_support.maps import MapClass
from decision_support.planning.progress import State

ADVISED_CLASSES: dict[str, MapClass] = {
    Advised.NOW: MapClass(Advised.NOW.label, "#b42318", 6),
    Advised.SOON: MapClass(Advised.SOON.label, charts.ORANGE, 4.5),
    Advised.DECADE: MapClass(Advised.DECADE.label, "#a3478f", 3),
    Advised.LATER: MapClass(Advised.LATER.label, charts.BLUE, 2),
    Advised.NEVER: MapClass(Advised.NEVER.label, "#8a94a3", 1.25),
}
WORK_CLASSES: dict[str, MapClass] = {
    State.LATE: MapClass(State.LATE.label, "#b42318", 6),
    State.PLANNED: MapClass(State.PLANNED.label, charts.BLUE, 4.5),
    State.DONE: MapClass(State.DONE.label, charts.GREEN, 3),
}
