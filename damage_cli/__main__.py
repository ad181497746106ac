"""`python -m damage_cli` is the `damage` command."""

import sys

from damage_cli.main import main

if __name__ == "__main__":
    sys.exit(main())
