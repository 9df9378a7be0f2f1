#!/usr/bin/env python
"""Django's commands against servers that are already running. ``./run`` starts them for you."""

import os
import sys

from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "decision_support.site.settings")
    execute_from_command_line(sys.argv)
