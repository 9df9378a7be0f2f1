"""The `sippr` program: Django's management commands with the servers around them."""
