"""Django settings, read from the environment. The ``sippr`` command supplies the required variables."""

from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import environ
from csp.constants import NONE, SELF
from django.urls import reverse
from django.utils.translation import gettext_lazy

from decision_support.site.broker import verified
from decision_support.site.origins import origin_of
from decision_support.site.sign_on_settings import read_sign_on
from network.common.generics import allow_type_arguments

allow_type_arguments()
env = environ.Env()

# A wheel carries templates/ and static/ beside this file; a checkout has them at its root.
_HERE = Path(__file__).resolve().parent
ASSETS_DIR = _HERE if (_HERE / "templates").is_dir() else _HERE.parent.parent
DATA_DIR = Path(env.str("SIPPR_DATA_DIR"))

SECRET_KEY = env.str("SIPPR_SECRET_KEY")
DEBUG = False
ALLOWED_HOSTS = [*env.list("SIPPR_ALLOWED_HOSTS", default=[]), "localhost", "127.0.0.1", "[::1]"]

SIPPR_APPS = [
    "decision_support.site",
    "network.common",
    "network.history",
    "network.jobs",
    "network.pipes",
    "network.importing",
    "network.breakers",
    "network.topology",
    "network.crews",
    "decision_support.accounts",
    "decision_support.assessment",
    "decision_support.priorities",
    "decision_support.card",
    "decision_support.groups",
    "decision_support.drivers",
    "decision_support.supply",
    "decision_support.pricing",
    "decision_support.backtest",
    "decision_support.overview",
    "decision_support.planning",
    "decision_support.guide",
    "decision_support.studies",
    "decision_support.equipment",
    "decision_support.demo",
    "decision_support.operations",
]
# What these keep belongs to no network, and follows the role of the account itself.
APPS_OUTSIDE_NETWORKS = ("network.breakers", "decision_support.equipment")
INSTALLED_APPS = [
    *SIPPR_APPS,
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.contrib.postgres",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
    "rest_framework.authtoken",  # holds nothing, but old backups name its migrations
    "simple_history",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "decision_support.operations.watchdog.watchdog_middleware",
    "django.middleware.common.CommonMiddleware",
    "network.common.bodies.BodyMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "network.common.middleware.RefuseNulMiddleware",
    "network.common.middleware.AccessMiddleware",
    "network.history.middleware.change_set_middleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "decision_support.site.urls"
WSGI_APPLICATION = "decision_support.site.wsgi.application"
ABSOLUTE_URL_OVERRIDES = {
    "pipes.section": lambda section: reverse("card:section", args=[section.pk]),
    "breakers.breaker": lambda breaker: reverse("equipment:card", args=[breaker.pk]),
}

# Storage

DATABASES = {"default": {**env.db_url("DATABASE_URL"), "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}
DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 8)
WATCH_DATABASE = True
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
MEDIA_ROOT = DATA_DIR / "media"
MEDIA_URL = "/media/"  # Never served as such: files go out through views that check the user's role.

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "network.common.access.abilities",
            ],
        },
    }
]
FORM_RENDERER = "network.common.form_rendering.FormRenderer"
FILTERS_EMPTY_CHOICE_LABEL = gettext_lazy("Any")
DJANGO_TABLES2_TEMPLATE = "common/table.html"
STATIC_URL = "/static/"
_PLOTLY = Path(getattr(find_spec("plotly"), "origin", ""))
STATICFILES_DIRS = [ASSETS_DIR / "static", ("plotly", str(_PLOTLY.with_name("package_data")))]
WHITENOISE_USE_FINDERS = True
MAP_TILES = env.str("SIPPR_MAP_TILES", default="")
MAP_CREDIT = env.str("SIPPR_MAP_CREDIT", default="")

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ru", "Русский")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
FORMAT_MODULE_PATH = "decision_support.site.formats"
TIME_ZONE = env.str("SIPPR_TIME_ZONE", default="UTC")

# People and security

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
    "decision_support.accounts.sign_on.provider.SignOnBackend",
]
SIGN_ON = read_sign_on(env)
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "accounts:sign_in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "accounts:sign_in"
CSRF_FAILURE_VIEW = "decision_support.site.views.stale_form"

# A whole office often shares one address, so a lock holds for a name at an address, not for the address.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_VERBOSE = False
AXES_CLIENT_IP_CALLABLE = "decision_support.accounts.addresses.client_address"
TRUSTED_PROXIES = env.int("SIPPR_TRUSTED_PROXIES", default=0)

# The hash is that of an empty style element, which Plotly makes and then fills through the CSS object model.
_EMPTY_STYLE = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "style-src": [SELF, _EMPTY_STYLE],
        "img-src": [SELF, "data:", "blob:", *([origin_of(MAP_TILES)] if MAP_TILES else [])],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

if env.bool("SIPPR_HTTPS", default=False):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^health/?$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    # These two bind the utility's other hosts as well, so they are its own choice.
    SECURE_HSTS_PRELOAD = env.bool("SIPPR_HSTS_PRELOAD", default=False)
    SECURE_HSTS_INCLUDE_SUBDOMAINS = env.bool("SIPPR_HSTS_SUBDOMAINS", default=SECURE_HSTS_PRELOAD)
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]

# API

DATA_UPLOAD_MAX_MEMORY_SIZE = 64 * 2**20  # 5,000 sections of 300 points each
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "decision_support.accounts.tokens.HashedTokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": [
        "network.common.api.HasAccess",
        "network.common.parameters.KnownParameters",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["network.common.bodies.ShallowJSONParser"],
    "DEFAULT_FILTER_BACKENDS": ["network.common.api.StrictFilters"],
    "DEFAULT_PAGINATION_CLASS": "network.common.api.Paging",
    "DEFAULT_SCHEMA_CLASS": "decision_support.site.schema.Schema",
    "COERCE_DECIMAL_TO_STRING": False,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "SIPPR",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "COMPONENT_SPLIT_REQUEST": True,
    "DESCRIPTION": "Send `Authorization: Token KEY`. An admin issues tokens on the People page.",
    "SERVE_INCLUDE_SCHEMA": False,
    # Choices stay beside their fields. As named components, those of two apps' "kind" would collide.
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enum_id_removal"],
}

# Background work. The database knows what is left to do, so a message may be lost or sent twice.

TASK_APPLICATION = "decision_support.site.celery.app"
SWEEP_SECONDS = env.float("SIPPR_SWEEP_SECONDS", default=15.0)
CELERY_BROKER_URL = verified(env.str("REDIS_URL"), env.str("SIPPR_REDIS_CA_FILE", default=""))
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "global_keyprefix": env.str("SIPPR_QUEUE_PREFIX", default="sippr:"),
    "socket_timeout": 5,
}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_QUEUES: dict[str, Any] = {name: {"routing_key": name} for name in ("default", "quick")}
CELERY_TASK_DEFAULT_QUEUE = "default"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": SWEEP_SECONDS, "options": {"expires": 4 * SWEEP_SECONDS}}
    for task in ("jobs.sweep", "assessment.sweep", "equipment.sweep")
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"level": "ERROR"}},
}
