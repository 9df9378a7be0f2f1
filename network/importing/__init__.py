"""Reading the files that people keep their records in, and storing those records."""
