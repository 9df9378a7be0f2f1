"""The section card: the decision on one section, and the evidence for it."""
