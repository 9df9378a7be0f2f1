"""Pages and API for a network's price list, diagnostic options and assessment settings."""
