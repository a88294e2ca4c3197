"""Meaning: from the records of a file or an object to a `Graph`, by the ways of each tool."""
