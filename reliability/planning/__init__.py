"""Programmes of replacement and diagnostics within a budget."""
