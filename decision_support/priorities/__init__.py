"""The replacement list: as a page, as files and in the API."""
