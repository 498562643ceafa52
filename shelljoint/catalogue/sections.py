"""A section of any family, by its name."""

import re

from shelljoint.catalogue import i_sections, thin_walled
from shelljoint.catalogue.entries import Entry, compact
from shelljoint.model.errors import InputError

_CHANNEL = re.compile(r"(U|UE|C)[\d.]+X")
_I_SECTION = re.compile(r"\d*(IPE|IPN|HE|HD|HP|W|UB|UC|S|M)[A-M]?\d|.*\d(UB|UC)")


def any_section(name: str) -> Entry:
    """Return a tube, an I section or a cold-formed channel, whichever the name's letters mean.

    Raises:
        InputError: there is no such section.
    """
    if _CHANNEL.match(compact(name)):
        return thin_walled.channel(name)
    if compact(name).startswith(("UPN", "UPE", "UNP", "PFC", "MC")):
        raise InputError(f'"{name}" is a rolled channel; only one of even thickness is modelled, as in "U 200x75x8"')
    return tube_or_i_section(name)


def tube_or_i_section(name: str) -> Entry:
    return i_sections.i_section(name) if _I_SECTION.match(compact(name)) else thin_walled.tube(name)
