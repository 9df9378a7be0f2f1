"""The facts: what a utility owns and what has happened to it."""
