"""Types of value: each reads a whole column, so that its cells are all read the same way."""
