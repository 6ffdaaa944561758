"""`python -m dsd_harness` is the `dsd` command."""

from dsd_harness.cli.main import main

if __name__ == "__main__":
    main()
