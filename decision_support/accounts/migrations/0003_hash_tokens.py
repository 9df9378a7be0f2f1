import hashlib

from django.db import migrations


def hash_tokens(apps, editor):
    hashed = apps.get_model("accounts", "ApiToken")
    for clear in apps.get_model("authtoken", "Token").objects.order_by("created"):
        hashed.objects.create(
            person_id=clear.user_id,
            digest=hashlib.sha256(clear.key.encode()).hexdigest(),
            ending=clear.key[-4:],
            created=clear.created,
        )
    editor.execute("TRUNCATE authtoken_token")  # deleted rows would stay in the table's file


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_tokens_networks_and_sign_on"),
        ("authtoken", "0004_alter_tokenproxy_options"),
    ]

    operations = [migrations.RunPython(hash_tokens, migrations.RunPython.noop)]
