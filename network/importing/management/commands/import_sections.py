from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import pipe sections, or their geometry, from a file."
    records = "sections"
