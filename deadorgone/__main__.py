"""Makes ``python -m deadorgone`` the same as the ``deadorgone`` command."""

from deadorgone.cli import main

if __name__ == "__main__":
    main()
