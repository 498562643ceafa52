"""Bolts, welds and plates, as the kinds of case describe them."""
