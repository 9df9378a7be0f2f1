"""High-voltage circuit breakers: their types, the register and the log of their duty."""
