"""The site's settings on throw-away storage. Only DATABASE_URL and REDIS_URL come from outside."""

import atexit
import os
import secrets
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="sippr-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["SIPPR_DATA_DIR"] = _folder
os.environ["SIPPR_SECRET_KEY"] = secrets.token_urlsafe(50)
os.environ["SIPPR_QUEUE_PREFIX"] = f"sippr-test-{secrets.token_hex(6)}:"
# mypy loads these settings too, and connects to nothing.
os.environ.setdefault("DATABASE_URL", "postgres:///sippr")
os.environ.setdefault("REDIS_URL", f"redis+socket://{_folder}/no-broker.sock")

from decision_support.site.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each test client scans every static file
DATABASES["default"]["CONN_MAX_AGE"] = 0  # noqa: F405
WATCH_DATABASE = False  # its thread would connect to a test database that is being dropped
