"""Words that several messages about base moments share."""

from withstand.messages import Message


def direction_name(direction: int) -> Message:
    """As in "the along moment". `direction` is an index into `tunnel.DIRECTIONS`."""
    names = (
        Message("buildings.direction.along", "along"),
        Message("buildings.direction.across", "across"),
        Message("buildings.direction.torsion", "torsion"),
    )
    return names[direction]
