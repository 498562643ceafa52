"""Cross-sections: the keys that describe them, and their properties."""
