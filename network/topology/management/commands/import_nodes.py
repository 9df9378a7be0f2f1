from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import sources, consumers and junctions from a file."
    records = "nodes"
