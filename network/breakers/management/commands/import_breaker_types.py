from network.importing.command import ImportCommand


class Command(ImportCommand):
    help = "Import types of circuit breaker from a file."
    records = "breaker_types"
