"""The first-run guide: from a spreadsheet to a plan, and what is still missing."""
