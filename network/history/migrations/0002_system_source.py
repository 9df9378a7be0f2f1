from django.db import migrations, models

# Until now these were credited to the command line, by their summaries.
WRITTEN_BY_SIPPR = {"user": None, "summary": "Example prices"}


def credit_to_sippr(apps, editor):
    changes = apps.get_model("history", "ChangeSet").objects
    changes.filter(source="command", **WRITTEN_BY_SIPPR).update(source="system")


def credit_to_the_command_line(apps, editor):
    apps.get_model("history", "ChangeSet").objects.filter(source="system").update(source="command")


class Migration(migrations.Migration):
    dependencies = [("history", "0001_initial")]

    operations = [
        migrations.AlterField(
            model_name="changeset",
            name="source",
            field=models.CharField(
                choices=[
                    ("page", "Page"),
                    ("api", "API"),
                    ("import", "Import"),
                    ("command", "Command line"),
                    ("system", "SIPPR"),
                ],
                max_length=10,
                verbose_name="source",
            ),
        ),
        migrations.RunPython(credit_to_sippr, credit_to_the_command_line),
    ]
