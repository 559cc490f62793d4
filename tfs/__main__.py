import sys

from tfs.cli import main

sys.exit(main())
