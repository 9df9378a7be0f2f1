from django.db import migrations

from network.breakers.published import add_published_types


def add(apps, schema_editor):
    add_published_types(apps.get_model("breakers", "BreakerType"))


class Migration(migrations.Migration):
    dependencies = [("breakers", "0001_initial")]
    operations = [migrations.RunPython(add, migrations.RunPython.noop)]
