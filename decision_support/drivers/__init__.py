"""What drives damages in a network."""
