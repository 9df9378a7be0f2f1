from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import treatments, such as lining or cathodic protection, from a file."
    records = "treatments"
