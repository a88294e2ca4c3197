"""``python -m graphcert`` runs the command line."""

from graphcert.cli import main

if __name__ == "__main__":
    main()
