"""``python -m kwise``."""

import sys

from kwise.cli.app import main

if __name__ == "__main__":
    sys.exit(main())
