"""The teaching app: lessons that narrate the textbook, their page, and its two ways to run."""
