"""Lifetimes of parts that are replaced on failure."""
