"""Tries the forecast on a network's own past."""
