from django.db import migrations, models


class Migration(migrations.Migration):
    """The same text, by a quicker expression."""

    dependencies = [("breakers", "0002_published_types")]

    operations = [
        migrations.RemoveField(model_name="breaker", name="search_text"),
        migrations.AddField(
            model_name="breaker",
            name="search_text",
            field=models.GeneratedField(
                db_persist=True,
                expression=models.Func(
                    models.Func(
                        models.Func(
                            "code",
                            "substation",
                            "name",
                            arg_joiner=" || ' ' || ",
                            output_field=models.TextField(),
                            template="(%(expressions)s)",
                        ),
                        function="lower",
                        output_field=models.TextField(),
                    ),
                    models.Value("авеёкмнорстухАБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ"),
                    models.Value("abeekmhopctyxaбbгдeeжзийkлmhoпpctyфxцчшщъыьэюя"),
                    function="translate",
                    output_field=models.TextField(),
                ),
                output_field=models.TextField(),
            ),
        ),
    ]
