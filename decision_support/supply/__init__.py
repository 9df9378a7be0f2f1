"""Who loses supply when a section fails, and how reliable each consumer's supply is."""
