"""The published method's groups of like pipes, and the experiment behind its classes."""
