"""Checking an upload, and putting the result in a form that its page can show without the file."""
