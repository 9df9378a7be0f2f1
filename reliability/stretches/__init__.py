"""Part of a section: where its damages bunch, and what replacing only that stretch would save."""
