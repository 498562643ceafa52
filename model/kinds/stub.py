"""Stubs and long columns of one or two cold-formed channels. z runs along the member, from the bottom end."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field

from shelljoint.model.file_origin import FileOrigin
from shelljoint.model.materials.cold_forming import usual_radius
from shelljoint.model.options.solvable import SolvableCase
from shelljoint.model.params import Conflict, Length, NonNegative, Params, Positive, Thickness, unknown_materials
from shelljoint.model.sections.measured_shape import MeasuredShape
from shelljoint.model.sections.overall_buckling import separate_loads, whole_loads
from shelljoint.model.unit_hints import metres_hint

ImperfectionRule = Literal["schafer-pekoz-25", "schafer-pekoz-50", "schafer-pekoz-75", "en1993-1-5"]

# Schafer and Peköz (1998): local and distortional amplitudes over t, by the probability of not being exceeded.
_SCHAFER_PEKOZ = {"schafer-pekoz-25": (0.14, 0.64), "schafer-pekoz-50": (0.34, 0.94), "schafer-pekoz-75": (0.66, 1.55)}
_BOW = 1 / 1500  # of the length: the mean of measured columns, on which the column curve of AISI S100 rests
_TWIST = 0.3e-3  # degrees for each mm of length: the median of Zeinoddini and Schafer (2012)
_LONG = 0.5  # the overall slenderness above which a member gets a bow; the column curve is 10 % below squash there
_MOST_SCREWS = 200

RotationalStiffness = Annotated[float, Field(ge=0, le=1e15), "Nmm/rad"]


class Channel(Params):
    web: Length
    """The outside depth of the web."""
    flange: Length | tuple[Length, Length]
    """The outside width of the flanges: one value, or one for each. In a flange-to-web pair, the first flange lies on
    the other channel's web."""
    lip: NonNegative = 0.0
    """The outside length of the lips. 0 gives a plain channel."""
    thickness: Thickness
    """The thickness of the sheet."""
    radius: NonNegative | None = None
    """The inside radius of the bends; 0 gives sharp corners on the mid-line. By default, a stub's finite-element model
    has the usual radius of AISI S201, while its design check and a laced column have sharp corners."""
    lean: float | tuple[float, float, float] = 0.0
    """How far the flanges lean inwards: the depth at the web less the depth at the flange tips. Give one value, or
    three for the bottom, middle and top. A laced column accepts only 0."""
    material: str = "steel"
    """The name of the steel under `[materials]`. A laced column uses only its `E`, `nu` and `fy`."""

    @property
    def flanges(self) -> tuple[float, float]:
        return self.flange if isinstance(self.flange, tuple) else (self.flange, self.flange)

    @property
    def leans(self) -> tuple[float, float, float]:
        return self.lean if isinstance(self.lean, tuple) else (self.lean, self.lean, self.lean)

    @property
    def inside_radius(self) -> float:
        return self.radius or 0.0

    @property
    def bend(self) -> float:
        """Mid-line radius of the bends in mm; 0 for sharp corners."""
        return self.radius + self.thickness / 2 if self.radius else 0.0

    @property
    def midline(self) -> tuple[float, float, float, float]:
        """Web, first flange, second flange and lip in mm, between the corners of the mid-line."""
        t = self.thickness
        b1, b2 = (b - (t if self.lip else t / 2) for b in self.flanges)
        return self.web - t, b1, b2, max(self.lip - t / 2, 0.0)

    @property
    def area(self) -> float:
        """Cross-section in mm², with sharp corners."""
        h, b1, b2, c = self.midline
        return self.thickness * (h + b1 + b2 + 2 * c)

    @property
    def distortional_half_wave(self) -> float:
        """Length in mm over which a lipped flange buckles, by the formula of Lau and Hancock (1987)."""
        h, b1, b2, c = self.midline
        t, b = self.thickness, max(b1, b2)
        flange_inertia = t * c**3 * (4 * b + c) / (12 * (b + c)) + b * t**3 / 12
        return float(4.8 * (flange_inertia * b**2 * h / t**3) ** 0.25)

    def problems(self) -> Iterator[Conflict]:
        t, bend = self.thickness, self.inside_radius + self.thickness
        if min(self.web, *self.flanges) < 2 * bend + 2 * t:
            yield Conflict("thickness", "with this radius it leaves no flat web or flange between the bends")
        if 0 < self.lip < bend + t / 2:
            yield Conflict(
                "lip", f"{self.lip:g} ends inside its bend; give at least {bend + t / 2:g}, or 0 for a plain channel"
            )
        if 2 * self.lip + max(self.leans) >= self.web:
            yield Conflict("lip", "the two lips meet")
        if max(map(abs, self.leans)) > min(self.flanges) / 2:
            yield Conflict("lean", "it exceeds half a flange's width")


class Screws(Params):
    count: Annotated[int, Field(ge=0, le=_MOST_SCREWS)] | None = None
    """The number of screws in each row, at equal pitch. It is 3 unless `positions` or `spacing` is given."""
    positions: tuple[float, ...] | None = None
    """The distance of each screw from the bottom end, in place of `count`."""
    spacing: Length | None = None
    """The largest pitch, in place of `count` or `positions`. The fewest screws that satisfy it are equally spaced."""
    end_distance: Positive = 20.0
    """The distance from each end to the nearest screw, with `count` or `spacing`. A lone screw is at mid-length."""
    rows: Annotated[int, Field(ge=1, le=4)] = 1
    """The number of rows of screws, side by side across the touching walls."""
    diameter: Thickness = 4.8
    """The diameter of a screw, and of its hole."""
    head_diameter: Positive | None = None
    """The diameter of the disc of sheet that a screw grips, whatever the mesh. By default, twice `diameter`."""
    stiffness: Positive | None = None
    """The stiffness of one screw in each direction. The default, E t / 16, is an assumption, of the order of the
    stiffness of a screw that tilts in thin sheet."""
    holes: bool = False
    """Whether the walls are weakened at each screw by the share of their section that the hole removes."""


class StubContact(Params):
    enabled: bool = True
    """Whether the touching walls bear on one another. Without contact they can pass through one another."""
    friction: Annotated[float, Field(ge=0, le=1)] = 0.0
    """The coefficient of friction between the touching walls. Any value above 0 selects the slower face contact."""
    stiffness: Positive | None = None
    """The contact pressure for each mm of penetration. The default, 2.5 E t / web², is far stiffer than the walls in
    bending. It is raised automatically if a corner penetrates too far."""


class Ends(Params):
    type: Literal["welded", "platens", "pinned", "hinged"] = "welded"
    """`"welded"`: the walls are welded to fixed, rigid plates. `"platens"`: the walls can rotate on rigid platens.
    `"pinned"`: the stress is uniform and warping is free. `"hinged"`: the walls are welded to rigid plates that rotate
    about the weak axis."""
    stiffness: RotationalStiffness | tuple[RotationalStiffness, RotationalStiffness] = 0.0
    """The stiffness of a rotational spring at each hinged end: one value, or two for the bottom and the top. It may be
    text with a unit, such as `"20 kNm/rad"`."""
    tilt: tuple[float, float] = (0.0, 0.0)
    """The angles about x and y by which the top bears unevenly, each up to 2°. Only for welded ends and platens."""
    twist: Annotated[float, Field(ge=-10, le=10)] = 0.0
    """A rotation about the member's axis that is forced on the top before loading."""
    heat_affected_length: NonNegative = 0.0
    """The length of the heat-affected zone at each end. Give it together with `heat_affected_material`."""
    heat_affected_material: str | None = None
    """The name under `[materials]` of the steel in the heat-affected zones."""

    @property
    def springs(self) -> tuple[float, float]:
        return self.stiffness if isinstance(self.stiffness, tuple) else (self.stiffness, self.stiffness)

    @property
    def has_plates(self) -> bool:
        """The walls are welded to rigid plates."""
        return self.type in ("welded", "hinged")

    @property
    def can_turn(self) -> bool:
        return self.type in ("pinned", "hinged")

    def problems(self) -> Iterator[Conflict]:
        if self.can_turn and any(self.tilt):
            yield Conflict("tilt", f"a {self.type} end bears evenly")
        if any(self.springs) and self.type != "hinged":
            yield Conflict("stiffness", 'it is that of a spring in a hinge, and applies only with type = "hinged"')
        if max(map(abs, self.tilt)) > 2:
            yield Conflict("tilt", "must be within 2 degrees")
        if bool(self.heat_affected_length) != bool(self.heat_affected_material):
            yield Conflict("heat_affected_length", "give it together with heat_affected_material")


class Imperfection(Params):
    source: Literal["shapes", "eigenmodes"] = "shapes"
    """The shape of the local imperfection: `"shapes"` for sine waves, or `"eigenmodes"` for buckling modes."""
    rule: ImperfectionRule = "schafer-pekoz-50"
    """The rule for the local and distortional amplitudes. `"schafer-pekoz-25"`, `"schafer-pekoz-50"` and
    `"schafer-pekoz-75"` are percentiles of Schafer and Peköz (1998), and `"en1993-1-5"` is Annex C of that code."""
    local: float | None = None
    """The amplitude of the local imperfection. By default, that of `rule`, or 0 if every free web is measured."""
    distortional: float | None = None
    """The amplitude of the distortional imperfection at the flange tips, positive inwards at mid-length. By default,
    that of `rule`, or 0 if every free flange is measured."""
    half_waves: Annotated[int, Field(ge=1, le=500)] | None = None
    """The number of local half-waves. By default, each is about 0.8 times as long as the widest wall; in a plain
    channel, as long as the larger of the web and 2.5 flange widths."""
    modes: tuple[float, ...] | None = None
    """With `source = "eigenmodes"`, the amplitude of each buckling mode in turn. By default, `local` for the first."""
    residual_stress: Annotated[float, Field(ge=0, le=0.9)] = 0.0
    """The residual bending stress at the surfaces as a fraction of fy, with the outer face in tension."""
    distortional_half_waves: Annotated[int, Field(ge=1, le=500)] | None = None
    """The number of distortional half-waves. By default 1, or in a long lipped member the odd number that best matches
    the length of a distortional buckle."""
    bow: Annotated[float, Field(ge=0), "mm"] | None = None
    """The initial bow at mid-length, about the weak axis. By default, `length` / 1500 in a long member and none in a
    stub. 0 also removes the default twist."""
    twist: Annotated[float, Field(ge=0, le=10), "degrees"] | None = None
    """The initial twist at mid-length. By default, 0.3° per metre of length in a long member and none in a stub."""
    sense: Literal["weaker", "positive", "negative"] = "weaker"
    """The sign of the bow and the twist: `"positive"`, `"negative"`, or `"weaker"` for whichever carries less load. A
    bow is positive if the larger of its x and y components is positive."""
    measured: str | None = None
    """The path of a table with the measured shape. The loader reads it into `measured_points`."""
    measured_points: MeasuredShape | None = None
    """The measured shape as one list for each column of that table, in place of the file."""
    measured_origin: FileOrigin | None = None
    """The loader's record of how it read `measured`."""

    def problems(self) -> Iterator[Conflict]:
        if self.modes is not None and self.source != "eigenmodes":
            yield Conflict("modes", 'applies only with source = "eigenmodes"')


class StubLoad(Params):
    analysis: Literal["collapse", "buckling"] = "collapse"
    """`"collapse"` shortens the imperfect member past its peak load. `"buckling"` stops after the buckling modes."""
    displacement: Positive | None = None
    """The shortening at which the run ends. By default, it ends once the load has fallen by 3 % without recovering."""
    modes: Annotated[int, Field(ge=1, le=40)] = 4
    """The number of buckling modes to compute."""


class Stub(SolvableCase):
    kind: Literal["stub"] = "stub"
    """The kind of case."""
    arrangement: Literal["flange-to-web", "back-to-back", "single"] = "flange-to-web"
    """`"flange-to-web"` (a flange of one channel lies on the web of the other), `"back-to-back"` or `"single"`."""
    composite: bool = False
    """Whether the touching walls act as one plate of twice the thickness, with no screws or contact."""
    length: Length
    """The length between the ends, or between the pins of hinged ends."""
    channel: Channel
    """The cross-section of each channel."""
    screws: Screws = Screws()
    """The screws that join the two channels."""
    contact: StubContact = StubContact()
    """The contact between the touching walls of two screwed channels."""
    ends: Ends = Ends()
    """How the two ends are supported."""
    imperfection: Imperfection = Imperfection()
    """The initial imperfections and the residual stress."""
    load: StubLoad = StubLoad()
    """The analysis, and where it ends."""

    @property
    def channel_count(self) -> int:
        return 1 if self.arrangement == "single" else 2

    @property
    def is_screwed(self) -> bool:
        return self.channel_count == 2 and not self.composite

    @property
    def screw_positions(self) -> tuple[float, ...]:
        """z in mm of each screw."""
        if not self.is_screwed:
            return ()
        if self.screws.positions is not None:
            return self.screws.positions
        count = 3 if self.screws.count is None else self.screws.count
        edge = self.screws.end_distance
        if self.screws.spacing:
            count = 1 + max(math.ceil((self.length - 2 * edge) / self.screws.spacing - 1e-9), 0)
        if count == 1:
            return (self.length / 2,)
        return tuple(edge + (self.length - 2 * edge) * i / (count - 1) for i in range(count))

    @property
    def is_long(self) -> bool:
        """Whether the member is hinged, or so slender that it may buckle as a whole."""
        if self.ends.type == "hinged":
            return True
        overall = whole_loads(self) if self.composite else separate_loads(self)
        squash = self.channel_count * self.channel.area * self.materials[self.channel.material].yield_stress
        return math.sqrt(squash / overall.lowest) > _LONG

    @property
    def is_crooked(self) -> bool:
        """Whether the member is bowed or twisted. The case must be resolved first."""
        wanted = self.imperfection
        return bool(wanted.bow or wanted.twist or (wanted.measured_points and wanted.measured_points.moves_the_axis))

    def resolved(self) -> Self:
        channel, screws = self.channel, self.screws
        E, t = self.materials[channel.material].E, channel.thickness
        is_counted = self.is_screwed and screws.positions is None and screws.spacing is None
        formed = self.model_copy(update={"channel": channel.with_defaults(radius=self._default_radius())})
        update = {
            "channel": formed.channel,
            "imperfection": formed._resolved_imperfection(),
            "screws": screws.with_defaults(
                head_diameter=2 * screws.diameter,
                stiffness=E * t / 16,
                count=len(self.screw_positions) if is_counted else None,
            ),
            "contact": self.contact.with_defaults(stiffness=E * t / channel.web**2 * 2.5),
        }
        return super().resolved().model_copy(update=update)

    def _resolved_imperfection(self) -> Imperfection:
        channel, wanted, L = self.channel, self.imperfection, self.length
        if wanted.rule == "en1993-1-5":  # Table C.2: a panel's span / 200, a twist of 1/50
            local, distortional = min(channel.web, L) / 200, max(channel.flanges) / 50
        else:
            local, distortional = (channel.thickness * ratio for ratio in _SCHAFER_PEKOZ[wanted.rule])
        # A channel's local half-wave is about 0.8 of its widest supported wall, and longer where flanges are free.
        wave = 0.8 * max(channel.web, *channel.flanges) if channel.lip else max(channel.web, 2.5 * max(channel.flanges))
        is_long = self.is_long
        distortional_waves = 1
        if is_long and channel.lip:  # an odd number has a crest at mid-length
            distortional_waves = 1 + 2 * int(L / channel.distortional_half_wave / 2)
        measured = wanted.measured_points.columns if wanted.measured_points else {}
        has_usual_bow = is_long and not {"bow_x", "bow_y"} & set(measured)
        has_usual_twist = is_long and "twist" not in measured and wanted.bow != 0
        return wanted.with_defaults(
            local=0.0 if set(measured) >= set(self.free_walls("web")) else local,
            distortional=0.0 if set(measured) >= set(self.free_walls("flange")) else distortional,
            half_waves=max(1, round(L / wave)),
            distortional_half_waves=distortional_waves,
            bow=_BOW * L if has_usual_bow else 0.0,
            twist=min(_TWIST * L, 10.0) if has_usual_twist else 0.0,
        )

    def free_walls(self, kind: str = "") -> list[str]:
        """Return the column names of the webs or flanges that can be measured. One that lies on A's web cannot."""
        of_b = {"single": [], "back-to-back": ["flange1_b", "flange2_b"], "flange-to-web": ["web_b", "flange2_b"]}
        return [wall for wall in ("web_a", "flange1_a", "flange2_a", *of_b[self.arrangement]) if wall.startswith(kind)]

    def _default_radius(self) -> float:
        """Return the usual radius, or as much of it as the walls and the screws' heads leave room for."""
        channel, t = self.channel, self.channel.thickness
        room = [min(channel.web, *channel.flanges) / 2 - 2 * t, channel.lip - 1.5 * t if channel.lip else math.inf]
        if self.screw_positions:
            room.append((self._touching_width - self.screws.rows * self._head) / 2 - t)
        radius = round(min(usual_radius(t), min(room) - 0.01), 2)
        return radius if radius >= t / 2 else 0.0

    @property
    def _head(self) -> float:
        return self.screws.head_diameter or 2 * self.screws.diameter

    @property
    def _touching_width(self) -> float:
        return self.channel.web if self.arrangement == "back-to-back" else self.channel.flanges[0]

    def problems(self) -> Iterator[Conflict]:
        used = {"channel.material": self.channel.material}
        yield from unknown_materials(
            self.materials, {**used, "ends.heat_affected_material": self.ends.heat_affected_material}
        )
        if self.composite and self.arrangement == "single":
            yield Conflict("composite", "a single channel has nothing to act with")
        if self.arrangement == "flange-to-web" and self.channel.flanges[0] > self.channel.web:
            yield Conflict("channel.flange", "it is wider than the web that it lies on")
        if self.length < self.channel.web / 2:
            yield Conflict("length", f"it is under half the web's depth{metres_hint(self.length)}")
        if 2 * self.ends.heat_affected_length >= self.length:
            yield Conflict("ends.heat_affected_length", "the two zones meet")
        if self.load.displacement and self.load.displacement > self.length / 5:
            yield Conflict("load.displacement", "it exceeds a fifth of the length")
        if len(self.imperfection.modes or ()) > self.load.modes:
            yield Conflict("imperfection.modes", f"only load.modes = {self.load.modes} modes are computed")
        bow = self.imperfection.bow
        if bow and not self.length / 100_000 <= bow <= self.length / 50:
            yield Conflict("imperfection.bow", f"{bow:g} mm is not 0, or between 1/100000 and 1/50 of the length")
        if measured := self.imperfection.measured_points:
            key = "imperfection.measured" if self.imperfection.measured_origin else "imperfection.measured_points"
            yield from (Conflict(key, cause) for cause in measured.misfits(self))
        yield from self._screw_problems()

    def _screw_problems(self) -> Iterator[Conflict]:
        screws = self.screws
        if screws.count is not None and screws.positions is not None:
            yield Conflict("screws.count", "give count or positions, not both")
        if screws.spacing and (screws.count is not None or screws.positions is not None):
            yield Conflict("screws.spacing", "give it without count or positions")
        if screws.positions is not None:
            key = "screws.positions"
        else:
            key = "screws.spacing" if screws.spacing else "screws.count"
        if screws.spacing and len(self.screw_positions) > _MOST_SCREWS:
            yield Conflict(key, f"it gives {len(self.screw_positions)} screws, over the limit of {_MOST_SCREWS}")
        head, positions = self._head, sorted(self.screw_positions)
        if positions and not head / 2 <= positions[0] <= positions[-1] <= self.length - head / 2:
            yield Conflict(key, f"a screw's head ({head:g} across) passes an end of the stub")
        if any(b - a < head for a, b in pairwise(positions)):
            yield Conflict(key, f"two screws are closer than their heads ({head:g} across)")
        flat = self._touching_width - 2 * (self.channel.inside_radius + self.channel.thickness)
        if positions and screws.rows * head > flat:
            yield Conflict("screws.rows", f"{screws.rows} head(s) of {head:g} do not fit across the touching faces")
