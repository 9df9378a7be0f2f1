"""Turns a network's records and prices into stored results, and keeps them up to date."""
