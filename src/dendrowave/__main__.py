import sys

from dendrowave.cli import main

sys.exit(main())
