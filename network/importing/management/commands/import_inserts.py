from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import local insert repairs from a file."
    records = "inserts"
