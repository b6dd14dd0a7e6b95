import sys

from dendrowave.commands.cli import main

sys.exit(main())
