"""Ways to estimate a damage curve from a section's own record, and checks on the result."""
