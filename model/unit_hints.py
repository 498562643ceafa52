"""What a refusal adds when a value looks like another unit."""

_LONGEST_IN_METRES = 100.0


def metres_hint(length: float) -> str:
    """Return the end of a message about a length that is too short."""
    return f"; if you meant metres, write {1000 * length:g}" if length <= _LONGEST_IN_METRES else ""
