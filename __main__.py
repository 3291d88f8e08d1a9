"""`python -m repairlimit`."""

import sys

from .core.cli import main

sys.exit(main())
