"""Importing in the browser: an upload is reviewed, adjusted, and then stored by a job."""
