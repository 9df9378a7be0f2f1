"""Finding the section of a damage that the log gives only a place for."""
