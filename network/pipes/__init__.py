"""Networks, sections and what happens to them."""
