from django.db import migrations

# Each table that results depend on, with the columns that name a row's network and section.
INPUTS = {
    "pipes_network": ("id", "NULL"),
    "pipes_section": ("network_id", "id"),
    "pipes_damage": ("network_id", "section_id"),
    "pipes_insertrepair": ("network_id", "section_id"),
    "pipes_diagnostic": ("network_id", "section_id"),
    "pipes_replacement": ("network_id", "section_id"),
    "assessment_assessmentsettings": ("network_id", "NULL"),
    "assessment_price": ("network_id", "NULL"),
    "assessment_inspectionoption": ("network_id", "NULL"),
}
ROWS = {
    "insert": "NEW TABLE AS new_rows",
    "update": "OLD TABLE AS old_rows NEW TABLE AS new_rows",
    "delete": "OLD TABLE AS old_rows",
}

# Once for each statement. One that touches many sections leaves a single note for the whole network.
FUNCTION = """
CREATE FUNCTION assessment_note_change() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    keys text := 'SELECT DISTINCT ' || TG_ARGV[0] || ' AS network_id, ' || TG_ARGV[1] || '::bigint AS section_id FROM ';
BEGIN
    EXECUTE 'WITH touched AS (' || CASE TG_OP
            WHEN 'INSERT' THEN keys || 'new_rows'
            WHEN 'DELETE' THEN keys || 'old_rows'
            ELSE keys || 'old_rows UNION ' || keys || 'new_rows'
        END || ') INSERT INTO assessment_pendingchange (network_id, section_id)
        SELECT DISTINCT network_id, CASE WHEN (SELECT count(*) FROM touched) <= 50 THEN section_id END FROM touched';
    RETURN NULL;
END $$
"""


class Migration(migrations.Migration):
    dependencies = [("assessment", "0001_initial")]

    operations = [
        migrations.RunSQL([FUNCTION], "DROP FUNCTION assessment_note_change"),
        *(
            migrations.RunSQL(
                f"CREATE TRIGGER note_{write} AFTER {write} ON {table} REFERENCING {rows} FOR EACH STATEMENT"
                f" EXECUTE FUNCTION assessment_note_change('{network}', '{section}')",
                f"DROP TRIGGER note_{write} ON {table}",
            )
            for table, (network, section) in INPUTS.items()
            for write, rows in ROWS.items()
        ),
    ]
