"""All that a reader must trust of the arborescence family. `trees` has the proofs."""
