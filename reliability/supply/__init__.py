"""Who loses supply when a section fails, what that costs, and how reliable each consumer's supply is."""
