"""Evidence beyond a section's own damages. Each source is weighed after the pace of ageing is settled."""
