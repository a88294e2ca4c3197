"""Results to bytes: tables, graph files and tracks."""
