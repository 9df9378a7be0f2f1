"""What to do about the facts, and the site that shows it."""
