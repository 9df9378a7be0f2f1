"""The mathematics of SIPPR: arrays in, frozen dataclasses out."""
