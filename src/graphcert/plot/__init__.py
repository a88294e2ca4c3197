"""Pictures of solutions. They need the `plot` extra."""
