from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import damages, with their insert repairs, from a file."
    records = "damages"
