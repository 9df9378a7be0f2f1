from django.db import migrations


class Migration(migrations.Migration):
    """Django has no composite foreign keys, so this one is plain SQL."""

    dependencies = [("topology", "0001_initial")]

    operations = [
        migrations.RunSQL(
            "ALTER TABLE topology_valve ADD CONSTRAINT topology_valve_in_network"
            " FOREIGN KEY (section_id, network_id) REFERENCES pipes_section (id, network_id)"
            " DEFERRABLE INITIALLY DEFERRED",
            "ALTER TABLE topology_valve DROP CONSTRAINT topology_valve_in_network",
        )
    ]
