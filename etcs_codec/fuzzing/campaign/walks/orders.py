"""Packets from the track, with places in metres ahead of the train and in any Q_SCALE."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

from etcs_codec.codec.building import radio
from etcs_codec.language.packets.national_values import with_defaults
from etcs_codec.schema.node import Node, Packet
from etcs_codec.supervision.terms import BOTH, END_OF_GRADIENTS, END_OF_SPEEDS, FAR, L0, L1, parts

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


def authority(frame: Frame, end: float, beyond: float = 0, signal: int | None = None) -> Packet:
    """The danger point or the overlap ends so far `beyond` it. With a `signal` it is packet 12."""
    header, (*lengths, last, margin) = frame.scaled(*frame.before(end, 4), end, end + beyond)
    values = {"V_EMA": 0, "T_EMA": 1023, "L_ENDSECTION": last, "Q_SECTIONTIMER": 0, "Q_ENDTIMER": 0}
    values |= {"Q_DANGERPOINT": 0, "Q_OVERLAP": 0} | ({} if signal is None else {"V_MAIN": signal})
    if beyond and frame.chance.random() < 0.5:
        values |= {"Q_DANGERPOINT": 1, "D_DP": margin, "V_RELEASEDP": _NATIONAL_SPEED}
    elif beyond:
        values |= {"Q_OVERLAP": 1, "D_STARTOL": 0, "T_OL": 1023, "D_OL": margin}
        values["V_RELEASEOL"] = _NATIONAL_SPEED
    sections = [Node(L_SECTION=each, Q_SECTIONTIMER=0) for each in lengths]
    return Packet(15 if signal is None else 12, **header, sections=sections, **values)


def timed_authority(frame: Frame, end: float, kind: str, seconds: int, start: int) -> Packet:
    """A section's timer stops at its end, or 100 m before that. Others begin at `start`."""
    packet = authority(frame, end)
    step = STEPS[packet.Q_SCALE]
    start = round((end - start) / step)
    if kind == "section":
        count = len(packet.sections)
        sections = [*packet.sections, packet]
        for index in frame.chance.sample(
            range(count + 1), frame.chance.randint(1, 1 + bool(count))
        ):
            length = packet.L_ENDSECTION if index == count else sections[index].L_SECTION
            stop = max(length - frame.chance.choice((0, round(100 / step))), 0)
            values = {"Q_SECTIONTIMER": 1, "T_SECTIONTIMER": seconds, "D_SECTIONTIMERSTOPLOC": stop}
            vars(sections[index]).update(values)
            seconds += 60
    elif kind == "end":
        vars(packet).update(Q_ENDTIMER=1, T_ENDTIMER=seconds, D_ENDTIMERSTARTLOC=start)
    elif kind == "limit":
        vars(packet).update(V_EMA=8, T_EMA=seconds)
    else:
        overlap = {"D_OL": round(200 / step), "V_RELEASEOL": _NATIONAL_SPEED}
        vars(packet).update(overlap, Q_OVERLAP=1, D_STARTOL=start, T_OL=seconds)
    return packet


def profiles(frame: Frame, end: float) -> list[Packet]:
    return [gradients(frame, end), speeds(frame, end)]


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


def _identities(frame: Frame, groups: Iterable[int]) -> Iterator[dict[str, int]]:
    """Each names its country only if that differs from the one before."""
    country = parts(frame.group)[0]
    for nid_c, nid_bg in map(parts, groups):
        abroad, country = {"NID_C": nid_c} if nid_c != country else {}, nid_c
        yield {"Q_NEWCOUNTRY": len(abroad), **abroad, "NID_BG": nid_bg}


def linking(frame: Frame, links: Sequence[tuple[float, int, bool]]) -> Packet:
    """Of each group its place, its identity and whether it is passed nominally."""
    places, groups, ways = zip(*links, strict=True)
    header, steps = frame.scaled(*places)
    items = []
    for step, name, nominal in zip(steps, _identities(frame, groups), ways, strict=True):
        values = {"Q_LINKORIENTATION": int(nominal), "Q_LINKREACTION": frame.chance.randrange(3)}
        items.append(Node(D_LINK=step, **name, **values, Q_LOCACC=12))
    return Packet(5, **header, links=items)


def group_list(number: int, frame: Frame, groups: Sequence[int]) -> Packet:
    """Packet 49 or 63."""
    return Packet(number, Q_DIR=BOTH, groups=[Node(**each) for each in _identities(frame, groups)])


def mode_profile(
    frame: Frame, version: str, *areas: tuple[int, float, float], early: float = 0
) -> Packet:
    """Of each area its M_MAMODE, start and end. It may be acknowledged so many metres `early`."""
    header, (*steps, _) = frame.scaled(*(start for _, start, _ in areas), areas[-1][2])
    items, scale = [], STEPS[header["Q_SCALE"]]
    for step, (mode, start, end) in zip(steps, areas, strict=True):
        values = {"D_MAMODE": step, "M_MAMODE": mode, "V_MAMODE": _NATIONAL_SPEED}
        values |= {"L_MAMODE": round((end - start) / scale), "L_ACKMAMODE": round(early / scale)}
        items.append(Node(**values, **({"Q_MAMODE": 0} if version >= "2" else {})))
    return Packet(80, **header, areas=items)


def crossing(frame: Frame, number: int, start: float, is_open: bool) -> Packet:
    header, (distance, length) = frame.scaled(start, start + 100)
    values = {"Q_LXSTATUS": 0}
    if is_open:
        values = {"Q_LXSTATUS": 1, "V_LX": 4, "Q_STOPLX": 1, "L_STOPLX": 0}
    return Packet(88, **header, NID_LX=number, D_LX=distance, L_LX=length, **values)


def restriction(frame: Frame, number: int, start: float) -> Packet:
    header, (distance, length) = frame.scaled(start, start + 100)
    values = {"D_TSR": distance, "L_TSR": length, "Q_FRONT": 0, "V_TSR": 8}
    return Packet(65, **header, NID_TSR=number, **values)


def level_order(frame: Frame, level: int, at: float | None) -> Packet:
    """Level 0 or 1 may follow in the list, with a lower priority."""
    header, (distance,) = frame.scaled(at or 0)
    numbers = dict.fromkeys((level, frame.chance.choice((level, L0, L1))))
    levels = [Node(M_LEVELTR=each, L_ACKLEVELTR=0) for each in numbers]
    return Packet(41, **header, D_LEVELTR=FAR if at is None else distance, levels=levels)


def report_parameters(
    frame: Frame, when: int, cycle: int = 255, step: int | None = None, places: Sequence[int] = ()
) -> Packet:
    header, (*distances, _) = frame.scaled(*places, 500)
    items = [Node(D_LOC=each, Q_LGTLOC=int(frame.chance.random() < 0.7)) for each in distances]
    far = FAR if step is None else round(step / STEPS[header["Q_SCALE"]])
    return Packet(58, **header, T_CYCLOC=cycle, D_CYCLOC=far, M_LOC=when, locations=items)


def handover(frame: Frame, rbc: int, at: float) -> Packet:
    header, (distance,) = frame.scaled(at)
    return contact(131, header.pop("Q_DIR"), rbc, **header, D_RBCTR=distance)


def contact(number: int, direction: int, rbc: int, **values: int) -> Packet:
    """Packet 42 or 131."""
    nid_c, nid_rbc = parts(rbc)
    named = {"NID_C": nid_c, "NID_RBC": nid_rbc, "NID_RADIO": (1 << 64) - 1}
    return Packet(number, Q_DIR=direction, **values, **named, Q_SLEEPSESSION=0)


def national_values(frame: Frame, version: str, start: int | None, **changes: int) -> Packet:
    """They hold from `start`, or at once. Distances among the `changes` are in metres."""
    header, (distance, _) = frame.scaled(start or 0, 500)
    values = _usual_values(version) | {"D_NVOVTRP": 250} | changes | header
    for name in (each for each in values if each[:2] == "D_" and 0 < values[each] < FAR):
        values[name] = round(values[name] / STEPS[header["Q_SCALE"]])
    values |= {"D_VALIDNV": distance} if start else {}
    return Packet(3, **values | {"NID_C": [parts(frame.group)[0]]})


@cache
def _usual_values(version: str) -> dict[str, Any]:
    """They hold at once, and keep out of the way of a walk."""
    speed = dict.fromkeys(("V_NVSHUNT", "V_NVSTFF", "V_NVONSIGHT", "V_NVUNFIT", "V_NVREL"), 8)
    far = dict.fromkeys(("D_NVROLL", "D_NVPOTRP", "D_NVSTFF"), FAR)
    later = {"D_VALIDNV": FAR, "Q_NVLOCACC": 12, "V_NVLIMSUPERV": 8} if version >= "2" else {}
    others = {"T_NVOVTRP": 75, "T_NVCONTACT": 255}
    zeros = dict.fromkeys(with_defaults({}, version), 0)
    packet = Packet(3, **zeros | speed | far | later | others)
    values = dict(vars((radio(24, version, NID_LRBG=0) / packet).packets[0]))
    del values["NID_PACKET"]
    return values
