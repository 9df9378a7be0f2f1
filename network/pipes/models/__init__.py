from network.pipes.models.damage import Damage, DamageKind
from network.pipes.models.diagnostic import Diagnostic, DiagnosticMethod
from network.pipes.models.event import Event
from network.pipes.models.insert_repair import InsertRepair
from network.pipes.models.network import Medium, Network
from network.pipes.models.replacement import Replacement
from network.pipes.models.section import Laying, Section

__all__ = [
    "Damage",
    "DamageKind",
    "Diagnostic",
    "DiagnosticMethod",
    "Event",
    "InsertRepair",
    "Laying",
    "Medium",
    "Network",
    "Replacement",
    "Section",
]
