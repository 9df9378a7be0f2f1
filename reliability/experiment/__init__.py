"""The experiment behind the published method's classes, repeated on a network's own donors."""
