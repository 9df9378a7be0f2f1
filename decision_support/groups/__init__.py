"""The published method's groups, and its experiment on a network's own donors."""
