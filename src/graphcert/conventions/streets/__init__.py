"""The conventions of street maps."""
