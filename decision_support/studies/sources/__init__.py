"""From files or a network's records to the inputs of a study."""
