"""Euler circuits and postman routes in graphs with one-way and two-way streets."""
