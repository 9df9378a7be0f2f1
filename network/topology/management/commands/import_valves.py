from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import valves from a file."
    records = "valves"
