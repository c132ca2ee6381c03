"""`python -m maxmix_core` is the maxmix command."""

import sys

from maxmix_core.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
