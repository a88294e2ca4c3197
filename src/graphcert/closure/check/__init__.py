"""All that a reader must trust of the closed sets. `flows` and `tree` have the proofs."""
