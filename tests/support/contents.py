"""Everything in a database, read without the backup's own code, to compare two of them."""


def rows_by_table(cursor):
    cursor.execute("SET TIME ZONE 'UTC'")
    cursor.execute(
        "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
        " AND tablename NOT IN ('django_migrations', 'history_feed', 'operations_backup')"
    )
    rows = {}
    for (table,) in cursor.fetchall():
        cursor.execute(f'SELECT to_jsonb(whole_row)::text FROM "{table}" whole_row')
        rows[table] = sorted(row for (row,) in cursor.fetchall())
    return rows


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
