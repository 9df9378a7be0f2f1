"""Long work that runs in Celery, as rows that a page or the API can watch."""
