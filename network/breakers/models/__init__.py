from network.breakers.models.breaker import Breaker
from network.breakers.models.breaker_type import BreakerType
from network.breakers.models.log_entry import EntryKind, LogEntry

__all__ = ["Breaker", "BreakerType", "EntryKind", "LogEntry"]
