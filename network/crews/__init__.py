"""Work in the field: entries made with no signal, and reports that await a section."""
