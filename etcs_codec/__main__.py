"""`python -m etcs_codec` is the `etcs` command."""

from etcs_codec.cli import main

if __name__ == "__main__":
    main()
