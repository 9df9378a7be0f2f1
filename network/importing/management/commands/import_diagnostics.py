from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import diagnostics from a file."
    records = "diagnostics"
