"""Studies of causes, hazard and lifetimes, on files or on a network's records."""
