from network.topology.models.node import Category, Node, NodeKind
from network.topology.models.settings import LoadUnit, TopologySettings
from network.topology.models.valve import End, Valve, ValveStatus

__all__ = ["Category", "End", "LoadUnit", "Node", "NodeKind", "TopologySettings", "Valve", "ValveStatus"]
