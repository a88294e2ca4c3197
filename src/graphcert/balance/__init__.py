"""Balance of signed graphs: the two camps, and what must go for there to be two."""
