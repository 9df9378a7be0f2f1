"""From inputs and settings to a result, as the JSON that is stored and served."""
