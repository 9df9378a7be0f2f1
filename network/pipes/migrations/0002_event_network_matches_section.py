from django.db import migrations

EVENTS = ("damage", "insertrepair", "diagnostic", "replacement")


class Migration(migrations.Migration):
    """Django has no composite foreign keys, so this one is plain SQL."""

    dependencies = [("pipes", "0001_initial")]

    operations = [
        migrations.RunSQL(
            "ALTER TABLE pipes_section ADD CONSTRAINT pipes_section_in_network UNIQUE (id, network_id)",
            "ALTER TABLE pipes_section DROP CONSTRAINT pipes_section_in_network",
        ),
        *(
            migrations.RunSQL(
                f"ALTER TABLE pipes_{event} ADD CONSTRAINT pipes_{event}_in_network"
                " FOREIGN KEY (section_id, network_id) REFERENCES pipes_section (id, network_id)"
                " DEFERRABLE INITIALLY DEFERRED",
                f"ALTER TABLE pipes_{event} DROP CONSTRAINT pipes_{event}_in_network",
            )
            for event in EVENTS
        ),
    ]
