from django.db import migrations

FILL = "UPDATE jobs_job SET network_id = (params->>'network')::bigint WHERE jsonb_typeof(params->'network') = 'number'"


class Migration(migrations.Migration):
    dependencies = [("jobs", "0002_job_network")]

    operations = [migrations.RunSQL(FILL, migrations.RunSQL.noop)]
