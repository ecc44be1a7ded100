"""`python -m daemon` is the `psvplan` command."""

from daemon.cli import main

if __name__ == "__main__":
    main()
