"""The node sets that a mesher records and the criteria read. Result folders store these names, so they never change."""

from collections.abc import Container
from enum import StrEnum


class TubeSet(StrEnum):
    """Each end in HollowJoint.ends also has a set of its own name, with the nodes that take its reactions."""

    LOADED_END = "brace1"
    PUSHED = "brace1_control"  # one node, whose x is the loaded end's movement away from the chord
    DRIVE = "drive"  # one node, whose x falls as loads that act together do their work; also its spring's name
    FAR_BRACE = "brace1_far"  # the part and the end that continue brace 1 in an X joint
    FOOT = "foot"  # where brace 1 meets the chord, or an overlapped brace
    HELD = "held"  # starts the name of each spring that holds a frame's joint in place
    UNDERSIDE = "underside"  # the chord's bottom line, from left to right

    @staticmethod
    def driven(sets: Container[str]) -> str:
        """The node that the last step moves."""
        return TubeSet.DRIVE if TubeSet.DRIVE in sets else TubeSet.PUSHED

    @staticmethod
    def chord_walls(axis: int) -> str:
        """The nodes between the ends of a frame's chord that take outside forces along an axis."""
        return f"chord_walls_{'xyz'[axis]}"

    @staticmethod
    def foot(brace: str) -> str:
        return TubeSet.FOOT if brace == "brace1" else f"{brace}_foot"

    @staticmethod
    def turning(end: str) -> str:
        """One node, whose movements are an end's rotations about its tube's axes, times half the tube's depth."""
        return f"{end}_turning"

    @staticmethod
    def control(end: str) -> str:
        """One node, whose x and y are an end's movements along its tube and across it."""
        return f"{end}_control"


class EndPlateSet(StrEnum):
    ROOT = "root"  # the beam's nodes on the plate
    TIP_WEB = "web"  # at the beam's tip, where the load enters
    FAR_ROOT = "far root"  # the same two of the far beam, where its moment is given
    FAR_TIP_WEB = "far web"
    RAM = "ram"  # one node: x is the tip's free movement under the preloads, and y the push that follows
    BASE = "base"  # the column's ends
    TOP = "top"
    CAP = "cap"  # one node, whose y is the top's movement along the column
    PANEL_TOP = "panel top"  # rows of the column's side wall, level with the plate's edges
    PANEL_BOTTOM = "panel bottom"
    PLAY = "play"  # nodes whose y is a rod's movement in its hole


class RodSet:
    """Rows count from 1."""

    @staticmethod
    def section(row: int) -> str:
        """The cut across a rod, which carries its force."""
        return f"rod {row}"

    @staticmethod
    def take_up(row: int) -> str:
        """One node, whose z shortens the rod at that cut."""
        return f"take-up {row}"


class PlateContact(StrEnum):
    """The halves of an end plate's contact with its column, whose resultants are recorded."""

    PRYING = "prying"  # above the beam's mid-depth
    BEARING = "bearing"

    @staticmethod
    def seat(row: int) -> str:
        """A bolt's washer on the end plate."""
        return f"seat {row}"


class ISectionSet(StrEnum):
    """Those of an I-section joint that EndPlateSet lacks."""

    BEAM_END = "beam end"  # the rigid section through which the load enters
    BEAM_TURN = "beam turn"  # one node, whose z is the sine of that section's rotation times half the beam's depth
    PANEL = "panel"  # the column's web at its back, middle and front: level with the lower flange, then the upper


class TStubSet(StrEnum):
    ROOT = "root"  # where web and flange meet
    GRIP = "grip"  # the web's far end


class StubSet(StrEnum):
    BOTTOM = "bottom"
    TOP = "top"
    RAM = "ram"  # one node: z is the top's movement, and x and y are the platen's tilts
    HINGES = "hinges"  # a node for each end plate: x is its rotation and y its twist, times the web's depth
    MIDDLE = "middle"  # both ends of each web at mid-length, where the member is crooked

    @staticmethod
    def tips(part: str) -> str:
        """A channel's two flange tips at mid-height."""
        return f"{part}_tips"


class LacedSet(StrEnum):
    BOTTOM = "bottom"  # the end plates' faces beside the pins, which take the reactions
    TOP = "top"
    TOP_PIN = "top_pin"
    MIDDLE = "middle"  # the chords, halfway between the pins


SLIDES = ("slide 1", "slide 2")


class JointSet(StrEnum):
    """Of any joint. Its drive is TubeSet.DRIVE."""

    TIED = "tied"  # every node that follows others; the welds' forces are sums of theirs
    TIES = "ties"  # those and the nodes that they follow, where the check of equilibrium needs them
    GAUGED = "gauged"  # every node in a gauge
    SECTION = "section"  # starts the name of each set at which a member is held, or joined to its rods
    HELD = "held"  # starts the name of each spring that holds the joint in place

    @staticmethod
    def end(name: str) -> str:
        return f"end {name}"

    @staticmethod
    def support(name: str) -> str:
        return f"support {name}"

    @staticmethod
    def gauge(foot: int, reading: str) -> str:
        return f"foot {foot + 1} {reading}"

    @staticmethod
    def bed(concrete: str) -> str:
        """Its contact. The springs that take its shear add one of `SLIDES` to this name."""
        return f"bed {concrete}"

    @staticmethod
    def opening(pressing: int, point: int) -> str:
        return f"pressing {pressing + 1} opening {point + 1}"

    @staticmethod
    def fillets(part: str) -> str:
        """The part that its fillet welds make."""
        return f"{part}.weld"
