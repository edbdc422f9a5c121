"""`python -m cohnumans`."""

from cohnumans.cli import main

if __name__ == "__main__":
    main()
