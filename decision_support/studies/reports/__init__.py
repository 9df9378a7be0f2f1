"""From a result to words, tables and charts in the reader's language."""
