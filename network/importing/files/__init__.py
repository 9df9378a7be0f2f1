"""File formats: each module turns one format into sheets of numbered rows."""
