"""The hazard over a pipe's life: constant up to a knee, then rising with wear."""
