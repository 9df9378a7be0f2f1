from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import a price list from a file. It replaces example prices whole, and else updates rows."
    records = "prices"
