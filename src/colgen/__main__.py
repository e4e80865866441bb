"""`python -m colgen`."""

from colgen.cli import main

if __name__ == "__main__":
    main()
