"""Keeping an installation alive: health, failed jobs, backups and upgrades."""
