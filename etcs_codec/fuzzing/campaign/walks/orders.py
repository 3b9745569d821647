"""Packets from the track, with places in metres ahead of the train and in any Q_SCALE."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

from etcs_codec.codec.building import radio
from etcs_codec.language.packets.national_values import with_defaults
from etcs_codec.schema.node import Node, Packet
from etcs_codec.supervision.terms import END_OF_GRADIENTS, END_OF_SPEEDS, FAR, parts

STEPS = (0.1, 1, 10)  # metres, by Q_SCALE
_NATIONAL_SPEED = 127


class Frame(NamedTuple):
    """The front end is `run` metres beyond the `group`. `direction` is the Q_DIR to use."""

    group: int
    run: float
    direction: int
    chance: Random

    def scaled(self, *places: float) -> tuple[dict[str, int], list[int]]:
        """A header, and the distance from the group to the first place and on to each next."""
        far = self.run + max(places, default=0)
        scale = self.chance.choice([n for n, step in enumerate(STEPS) if far / step < FAR - 1])
        raws = [0, *(max(round((self.run + each) / STEPS[scale]), 0) for each in places)]
        steps = [max(later - earlier, 0) for earlier, later in pairwise(raws)]
        return {"Q_DIR": self.direction, "Q_SCALE": scale}, steps

    def before(self, end: float, most: int) -> list[float]:
        """Up to so many places between the train and `end`."""
        places = range(50, int(min(end, 3000)), 100)
        return sorted(self.chance.sample(places, min(self.chance.randint(0, most), len(places))))


def authority(frame: Frame, end: float, beyond: float, timer: int | None) -> Packet:
    """The danger point or the overlap ends so far `beyond` it. One section may have a `timer`."""
    header, (*lengths, last, margin) = frame.scaled(*frame.before(end, 4), end, end + beyond)
    timed = frame.chance.randint(0, len(lengths)) if timer else None

    def timing(index: int, length: int) -> dict[str, int]:
        if index != timed:
            return {"Q_SECTIONTIMER": 0}
        return {"Q_SECTIONTIMER": 1, "T_SECTIONTIMER": timer or 0, "D_SECTIONTIMERSTOPLOC": length}

    values: dict[str, int] = {"Q_DANGERPOINT": 0, "Q_OVERLAP": 0}
    if beyond and frame.chance.random() < 0.5:
        values |= {"Q_DANGERPOINT": 1, "D_DP": margin, "V_RELEASEDP": _NATIONAL_SPEED}
    elif beyond:
        values |= {"Q_OVERLAP": 1, "D_STARTOL": 0, "T_OL": 1023, "D_OL": margin}
        values["V_RELEASEOL"] = _NATIONAL_SPEED
    sections = [Node(L_SECTION=each, **timing(n, each)) for n, each in enumerate(lengths)]
    values |= {"L_ENDSECTION": last, "Q_ENDTIMER": 0, **timing(len(lengths), last)}
    return Packet(15, **header, V_EMA=0, T_EMA=1023, sections=sections, **values)


def gradients(frame: Frame, end: float) -> Packet:
    header, (*steps, last) = frame.scaled(-frame.run, *frame.before(end, 3), end)
    pick = frame.chance.randint
    items = [Node(D_GRADIENT=each, Q_GDIR=pick(0, 1), G_A=pick(0, 10)) for each in steps]
    items.append(Node(D_GRADIENT=last, Q_GDIR=0, G_A=END_OF_GRADIENTS))
    return Packet(21, **header, gradients=items)


def speeds(frame: Frame, end: float) -> Packet:
    header, steps = frame.scaled(-frame.run, *frame.before(end, 3), end)
    values = [*(frame.chance.randint(8, 32) for _ in steps[1:]), END_OF_SPEEDS]
    items = [
        Node(D_STATIC=step, V_STATIC=value, Q_FRONT=0, categories=[])
        for step, value in zip(steps, values, strict=True)
    ]
    return Packet(27, **header, speeds=items)


def linking(frame: Frame, links: Sequence[tuple[float, int, bool]], reaction: int) -> Packet:
    """Of each group its place, its identity and whether it is passed nominally."""
    header, steps = frame.scaled(*(at for at, _, _ in links))
    items, country = [], parts(frame.group)[0]
    for step, (_, group, nominal) in zip(steps, links, strict=True):
        (nid_c, nid_bg), known = parts(group), country
        abroad, country = {"NID_C": nid_c} if nid_c != known else {}, nid_c
        values = {"NID_BG": nid_bg, "Q_LINKORIENTATION": int(nominal), "Q_LINKREACTION": reaction}
        items.append(Node(D_LINK=step, Q_NEWCOUNTRY=len(abroad), **abroad, **values, Q_LOCACC=12))
    return Packet(5, **header, links=items)


def mode_profile(frame: Frame, mode: int, start: float, end: float, version: str) -> Packet:
    header, (distance, length) = frame.scaled(start, end)
    values = {"D_MAMODE": distance, "M_MAMODE": mode, "V_MAMODE": _NATIONAL_SPEED}
    values |= {"L_MAMODE": length, "L_ACKMAMODE": 0} | ({"Q_MAMODE": 0} if version >= "2" else {})
    return Packet(80, **header, areas=[Node(**values)])


def restriction(frame: Frame, number: int, start: float) -> Packet:
    header, (distance, length) = frame.scaled(start, start + 100)
    values = {"D_TSR": distance, "L_TSR": length, "Q_FRONT": 0, "V_TSR": 8}
    return Packet(65, **header, NID_TSR=number, **values)


def level_order(frame: Frame, level: int, at: float | None) -> Packet:
    header, (distance,) = frame.scaled(at or 0)
    levels = [Node(M_LEVELTR=level, L_ACKLEVELTR=0)]
    return Packet(41, **header, D_LEVELTR=FAR if at is None else distance, levels=levels)


def report_parameters(frame: Frame, when: int, cycle: int, at: float | None) -> Packet:
    header, (distance,) = frame.scaled(at or 0)
    places = [] if at is None else [Node(D_LOC=distance, Q_LGTLOC=1)]
    return Packet(58, **header, T_CYCLOC=cycle, D_CYCLOC=FAR, M_LOC=when, locations=places)


def contact(number: int, direction: int, rbc: int, **values: int) -> Packet:
    """Packet 42 or 131."""
    nid_c, nid_rbc = parts(rbc)
    named = {"NID_C": nid_c, "NID_RBC": nid_rbc, "NID_RADIO": (1 << 64) - 1}
    return Packet(number, Q_DIR=direction, **values, **named, Q_SLEEPSESSION=0)


def national_values(frame: Frame, version: str, **changes: int) -> Packet:
    values = _usual_values(version) | changes
    return Packet(3, **values | {"Q_DIR": frame.direction, "NID_C": [parts(frame.group)[0]]})


@cache
def _usual_values(version: str) -> dict[str, Any]:
    """They hold at once, and keep out of the way of a walk."""
    speed = dict.fromkeys(("V_NVSHUNT", "V_NVSTFF", "V_NVONSIGHT", "V_NVUNFIT", "V_NVREL"), 8)
    far = dict.fromkeys(("D_NVROLL", "D_NVPOTRP", "D_NVSTFF"), FAR)
    later = {"D_VALIDNV": FAR, "Q_NVLOCACC": 12, "V_NVLIMSUPERV": 8} if version >= "2" else {}
    others = {"D_NVOVTRP": 250, "T_NVOVTRP": 75, "T_NVCONTACT": 255}
    zeros = dict.fromkeys(with_defaults({}, version), 0)
    packet = Packet(3, **zeros | speed | far | later | others)
    values = dict(vars((radio(24, version, NID_LRBG=0) / packet).packets[0]))
    del values["NID_PACKET"]
    return values
