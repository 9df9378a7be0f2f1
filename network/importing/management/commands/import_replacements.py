from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import replacements of whole sections from a file."
    records = "replacements"
