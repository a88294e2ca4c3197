"""Closed sets: ultimate pits, nested shells, and selection under a budget."""
