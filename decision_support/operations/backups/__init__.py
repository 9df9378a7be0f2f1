"""One file that holds the whole database and the photos, and the way back from it."""
