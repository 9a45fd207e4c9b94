"""``python -m kwise``."""

import sys

from kwise.cli.app import program

if __name__ == "__main__":
    sys.exit(program())
