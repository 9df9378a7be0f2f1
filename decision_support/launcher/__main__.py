import sys

from decision_support.launcher.cli import main

sys.exit(main())
