"""Warns of loads on a general joint whose size suggests a mistake in units."""

from collections.abc import Iterator

from shelljoint.design.slips import are_negligible, force_slips, moment_slips
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.sections import open_section
from shelljoint.model.notices import Notice


def load_slips(case: Assembly) -> Iterator[Notice]:
    """All load cases are taken together, since a light one beside a heavy one is no mistake."""
    chord_name = next((name for name, member in case.members.items() if not member.on), case.first_member)
    chord = case.layout.bodies[chord_name]
    sections = {name: open_section(case.layout.bodies[name]) for name in case.members}
    # Each action is listed under its dotted key, with a resistance that shows what size to expect.
    chord_forces: dict[str, tuple[float, float]] = {}
    other_forces: dict[str, tuple[float, float]] = {}
    moments: dict[str, tuple[float, float]] = {}
    for load_case, loads in case.loads.items():
        for name, load in loads.items():
            part = case.member_at(load.on or name)
            key = ".".join(map(_quoted, ("loads", load_case, name)))
            fy = case.steel_of(part).yield_stress
            if load.is_on_a_part:
                largest = max(load.force or (0.0,), key=abs)
                other_forces[f"{key}.force"] = largest, 50 * fy * chord.thinnest**2  # a strong joint's resistance
            else:
                forces = chord_forces if part == chord.name else other_forces
                forces[f"{key}.N"] = load.N, fy * sections[part].A
                for component, modulus in zip(("My", "Mz"), sections[part].plastic_moduli, strict=True):
                    moments[f"{key}.{component}"] = getattr(load, component), fy * modulus
    yield from force_slips(chord_forces, alone=are_negligible(other_forces, moments))
    yield from force_slips(other_forces, alone=are_negligible(moments))
    yield from moment_slips(moments, alone=are_negligible(chord_forces, other_forces))


def _quoted(name: str) -> str:
    return f'"{name}"' if "." in name else name
