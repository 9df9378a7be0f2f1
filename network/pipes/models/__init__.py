from network.pipes.models.damage import Damage, DamageKind
from network.pipes.models.diagnostic import Diagnostic, DiagnosticMethod
from network.pipes.models.event import Event
from network.pipes.models.insert_repair import InsertRepair
from network.pipes.models.network import Medium, Network
from network.pipes.models.replacement import Replacement
from network.pipes.models.section import Laying, Pipe, Section
from network.pipes.models.sighting import SEASON_KNOWN, DatePrecision
from network.pipes.models.treatment import Treatment, TreatmentKind

__all__ = [
    "SEASON_KNOWN",
    "Damage",
    "DamageKind",
    "DatePrecision",
    "Diagnostic",
    "DiagnosticMethod",
    "Event",
    "InsertRepair",
    "Laying",
    "Medium",
    "Network",
    "Pipe",
    "Replacement",
    "Section",
    "Treatment",
    "TreatmentKind",
]
