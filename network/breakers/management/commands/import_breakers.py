from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import circuit breakers from a file."
    records = "breakers"
