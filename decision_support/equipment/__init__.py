"""Which circuit breakers are most likely to fail: fuzzy models, their tuning, and the ranked fleet."""
