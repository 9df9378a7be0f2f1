"""The whole network at a glance: dashboard, map and data quality."""
