"""Nodes and valves: how the sections of a network connect."""
