from django.db import migrations

# Each table that the conditions depend on.
INPUTS = ["breakers_breakertype", "breakers_breaker", "breakers_logentry", "equipment_modelversion"]

FUNCTION = """
CREATE FUNCTION equipment_note_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO equipment_pendingchange DEFAULT VALUES;
    RETURN NULL;
END $$
"""


class Migration(migrations.Migration):
    # After the published types, so that a new installation starts with nothing to recompute.
    dependencies = [("equipment", "0001_initial"), ("breakers", "0002_published_types")]

    operations = [
        migrations.RunSQL([FUNCTION], "DROP FUNCTION equipment_note_change"),
        *(
            migrations.RunSQL(
                f"CREATE TRIGGER note_change AFTER INSERT OR UPDATE OR DELETE ON {table}"
                " FOR EACH STATEMENT EXECUTE FUNCTION equipment_note_change()",
                f"DROP TRIGGER note_change ON {table}",
            )
            for table in INPUTS
        ),
    ]
