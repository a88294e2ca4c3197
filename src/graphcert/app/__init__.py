"""The app: lessons that narrate the textbook, the Solve page, their server, and the static site."""
