from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import breakers' operations, interruptions and overhauls from a file."
    records = "breaker_log"
