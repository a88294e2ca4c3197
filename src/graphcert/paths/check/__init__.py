"""All that a reader must trust of the signed paths. `source` has the proofs."""
