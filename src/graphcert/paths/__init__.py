"""Shortest positive and negative simple paths."""
