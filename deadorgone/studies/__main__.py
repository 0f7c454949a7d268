"""``python -m deadorgone.studies NAME`` regenerates a study's stored tables."""

from deadorgone.studies.command import main

if __name__ == "__main__":
    main()
