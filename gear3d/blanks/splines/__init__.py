"""Splines: their sizes by each standard, their outline of arcs and lines, and their size over pins."""
