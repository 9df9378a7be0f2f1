"""Simulated data to try SIPPR on."""
