"""The pages of the fleet, of one breaker, and of a type's model."""
