"""A large run as arrays in each web process. PostgreSQL takes seconds to filter or sort a million rows."""
