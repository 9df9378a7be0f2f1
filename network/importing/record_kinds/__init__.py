"""The records of a pipe network, in the order in which they are imported."""

from network.importing.kinds import register
from network.importing.record_kinds.damages import Damages
from network.importing.record_kinds.events import Diagnostics, Inserts, Replacements, Treatments
from network.importing.record_kinds.sections import Sections

for _kind in (Sections, Damages, Inserts, Diagnostics, Treatments, Replacements):
    register(_kind)
