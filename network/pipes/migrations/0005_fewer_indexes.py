from django.db import migrations

# Django indexes every foreign key, and each index adds a fifth to the time of a large write. No query
# needs these. They are dropped in plain SQL because the models of past versions are generated.
UNUSED = {
    "pipes_damage": ["network_id"],  # the index by network and date serves
    "pipes_insertrepair": ["network_id"],
    "pipes_historicalsection": ["history_date", "history_user_id", "created_by_id", "network_id"],
    "pipes_historicaldamage": [
        "history_date",
        "history_user_id",
        "created_by_id",
        "network_id",
        "section_id",
    ],
    "pipes_historicalinsertrepair": [
        "history_date",
        "history_user_id",
        "created_by_id",
        "network_id",
        "section_id",
        "damage_id",
    ],
}
# For each table, a key whose plain index gives way to a better one.
BETTER = {
    **dict.fromkeys(
        ["pipes_section", "pipes_damage", "pipes_insertrepair"],
        ("created_by_id", "(created_by_id) WHERE created_by_id IS NOT NULL"),
    ),
    **dict.fromkeys(
        ["pipes_historicalsection", "pipes_historicaldamage", "pipes_historicalinsertrepair"],
        ("change_set_id", "(change_set_id, network_id, history_type)"),
    ),
}


def plain_indexes():
    yield from ((table, column) for table, columns in UNUSED.items() for column in columns)
    yield from ((table, column) for table, (column, _definition) in BETTER.items())


def thin_out(apps, editor):
    for table, column in plain_indexes():
        editor.execute(f"DROP INDEX IF EXISTS {editor._create_index_name(table, [column])}")
    for table, (column, definition) in BETTER.items():
        editor.execute(f"CREATE INDEX {table}_by_{column} ON {table} {definition}")


def put_back(apps, editor):
    for table, (column, _definition) in BETTER.items():
        editor.execute(f"DROP INDEX {table}_by_{column}")
    for table, column in plain_indexes():
        editor.execute(f"CREATE INDEX {editor._create_index_name(table, [column])} ON {table} ({column})")


class Migration(migrations.Migration):
    dependencies = [("pipes", "0004_recover_old_pipes")]

    operations = [migrations.RunPython(thin_out, put_back)]
