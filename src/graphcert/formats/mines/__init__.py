"""Block models, precedences and tables of nodes."""
