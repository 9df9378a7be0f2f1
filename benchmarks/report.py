"""The table with which a benchmark ends."""


def print_targets(*rows: tuple[str, str, str, bool]) -> None:
    """Each row is what was measured, the figure, the target, and whether it was met."""
    table = [("what", "figure", "target", ""), *((*row[:3], "met" if row[3] else "MISSED") for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    print()
    for row in table:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
