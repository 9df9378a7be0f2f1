"""The site itself: settings, URLs, navigation and the Celery application."""
