"""The triggers that mark a network stale when a table that its results depend on is written."""

from django.db import migrations

ROWS = {
    "insert": "NEW TABLE AS new_rows",
    "update": "OLD TABLE AS old_rows NEW TABLE AS new_rows",
    "delete": "OLD TABLE AS old_rows",
}


def note_changes(table: str, network: str = "network_id", section: str = "NULL") -> list[migrations.RunSQL]:
    """``network`` and ``section`` are the SQL that gives a row's network and section."""
    return [
        migrations.RunSQL(
            f"CREATE TRIGGER note_{write} AFTER {write} ON {table} REFERENCING {rows} FOR EACH STATEMENT"
            f" EXECUTE FUNCTION assessment_note_change('{network}', '{section}')",
            f"DROP TRIGGER note_{write} ON {table}",
        )
        for write, rows in ROWS.items()
    ]
