from django.db import migrations

from decision_support.assessment.migrations._triggers import note_changes

INPUTS = ("topology_node", "topology_valve", "topology_topologysettings", "supply_supplysettings")


class Migration(migrations.Migration):
    dependencies = [("supply", "0001_initial"), ("topology", "0002_valve_network_matches_section")]

    operations = [operation for table in INPUTS for operation in note_changes(table)]
