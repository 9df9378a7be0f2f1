"""The failure probability of a circuit breaker from its two wears, by fuzzy inference."""
