"""The `line` and `rbcs` of a scenario."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from typing import Any

from etcs_codec.codec.building import from_dict
from etcs_codec.codec.message import encode
from etcs_codec.errors import EtcsError
from etcs_codec.language.variables import NID_RADIO
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.ntc.pzb.trackside import ROUTE_ENDS, PzbSignal
from etcs_codec.schema.errors import EncodeError
from etcs_codec.session.line import (
    Area,
    Centre,
    Group,
    Line,
    Signal,
    Station,
    Stretch,
    Transition,
    balise_place,
)
from etcs_codec.session.notation import (
    KM_PER_HOUR,
    METRES,
    PER_MILLE,
    SECONDS,
    parse_identity,
    parse_level,
)
from etcs_codec.session.scenario.sections import (
    Section,
    amount,
    mapping,
    one_of,
    section,
    text,
    truth,
    whole,
)
from etcs_codec.session.scenario.signal_kinds import signal_kind, with_planning
from etcs_codec.supervision.linking import NO_REACTION, SERVICE_BRAKE, TRIP, Link
from etcs_codec.supervision.profiles import Profile, Step
from etcs_codec.supervision.terms import INFINITY, L3, label, parts

MAX_OBJECTS = 10_000  # signals, and balise groups
_END_MARKER = 255
RUN_OUT = 1000.0  # from the last object to the end of the line
_FIRST_RESTRICTION = 127  # the NID_TSR of an RBC run from here to 254

place = amount(METRES, -1e7, 1e7)
length = amount(METRES, 0, 32766)
speed = amount(KM_PER_HOUR, 0, 600, step=5)
version = one_of({each: each for each in SYSTEM_VERSIONS})

_USUAL_PARAMETERS = [
    {"NID_PACKET": 57, "Q_DIR": "both", "T_MAR": 30, "T_TIMEOUTRQST": 1023, "T_CYCRQST": 20},
    {"NID_PACKET": 58, "Q_DIR": "both", "T_CYCLOC": 10, "D_CYCLOC": "none", "M_LOC": 1},
]


def read_line(scenario: Section, usual_version: str) -> Line:
    line = scenario.take("line", section(partial(_line, usual_version=usual_version)))
    borders = scenario.each("rbcs", section(partial(_rbc, line=line, usual_version=usual_version)))
    starts = [line.links[border].at if border is not None else -INFINITY for _, border in borders]
    for index, (centre, border) in enumerate(borders):
        if (border is None) != (index == 0) or (index and starts[index] <= starts[index - 1]):
            reason = "each RBC but the first needs a border, beyond the border before it"
            raise EncodeError(reason, f"rbcs[{index}]")
        if index and centre.identity == borders[index - 1][0].identity:
            raise EncodeError("is the same RBC as the one before it", f"rbcs[{index}]")
        first = next(each for each, _ in borders if each.identity == centre.identity)
        end = starts[index + 1] if index + 1 < len(starts) else INFINITY
        line.areas.append(Area(first, border, starts[index], end))
    return line


def _line(given: Section, usual_version: str) -> Line:
    groups = _rows(given, "groups", partial(_groups, usual_version=usual_version))
    pairs = _rows(given, "signals", _signals)
    signals, kinded = ([pair[n] for pair in pairs if pair[n]] for n in (0, 1))
    _refuse_twins("groups", (label(group.link.group) for group in groups))
    _refuse_twins("signals", ((signal or other).name for signal, other in pairs))
    restrictions = given.each("restrictions", section(_restriction))
    if len(restrictions) > 128:
        raise EncodeError("expected at most 128", "restrictions")
    stretches = [
        each._replace(number=_FIRST_RESTRICTION + n) for n, each in enumerate(restrictions)
    ]
    stretches += given.each("on_sight", section(_stretch))
    transitions = given.each("transitions", section(_transition))
    places = [
        0,
        *(group.link.at for group in groups),
        *(each.at for each in (*signals, *kinded, *transitions)),
    ]
    speeds = given.each("speeds", section(lambda each: _step(each, "speed", speed)))
    slope = amount(PER_MILLE, -254, 254, step=1)
    gradients = given.each("gradients", section(lambda each: _step(each, "gradient", slope)))
    return Line(
        sorted(groups, key=lambda group: group.link.at),
        sorted(signals, key=lambda signal: signal.at),
        _profile("speeds", speeds or [Step(0, 160, True)]),
        _profile("gradients", gradients or [Step(0, 0)]),
        sorted(transitions),
        sorted(stretches, key=lambda stretch: stretch.start),
        end=given.take("end", place, max(places) + RUN_OUT),
        stations=given.each("stations", section(_station)),
        pzb_signals=sorted(kinded, key=lambda signal: signal.at),
    )


def _rows(given: Section, key: str, read: Callable[[Section], list[Any]]) -> list[Any]:
    objects: list[Any] = []

    def add(row: Section) -> None:
        objects.extend(read(row))
        if len(objects) > MAX_OBJECTS:
            raise EtcsError(f"the line has more than {MAX_OBJECTS:,} {key}")

    given.each(key, section(add))
    return objects


def _refuse_twins(key: str, names: Iterable[str]) -> None:
    counts = Counter(names)
    for name, count in counts.items():
        if count > 1:
            raise EncodeError(f"{name} is given twice", key)


def _row(given: Section) -> list[float]:
    """The places of `count` objects, one `every` so far."""
    first, count = given.take("at", place), given.take("count", whole(1, 1000), 1)
    every = given.take("every", amount(METRES, 50, 1e5)) if count > 1 or "every" in given else 0
    return [first + index * every for index in range(count)]


def _groups(given: Section, usual_version: str) -> list[Group]:
    first, places = given.take("id", parse_identity), _row(given)
    if parts(first)[1] + len(places) > 16383:
        raise EtcsError("its numbers run past 16382")
    count = given.take("balises", whole(1, 8), 2)
    nominal = given.take("direction", one_of({"nominal": True, "reverse": False}), True)
    linked = given.take("linked", truth, True)
    accuracy = int(given.take("accuracy", amount(METRES, 0, 63, step=1), 5))
    reactions = {"trip": TRIP, "service brake": SERVICE_BRAKE, "none": NO_REACTION}
    reaction = given.take("reaction", one_of(reactions), NO_REACTION)
    header = {"kind": "balise", "M_VERSION": given.take("version", version, usual_version)}
    header |= {"N_TOTAL": count - 1, "Q_LINK": int(linked)}  # type: ignore[dict-item]
    packets = given.each("packets", mapping)
    absent = one_of({"all": range(8)} | {str(n): range(n, n + 1) for n in range(count)})
    missing = {position for each in given.each("missing", absent) for position in each}
    short: dict[str, Any] = {"size": "short"}
    contents = [{"packets": packets} if packets else short, *[short] * (count - 1)]
    groups = []
    for group, at in enumerate(places, first):
        nid_c, nid_bg = parts(group)
        documents = (
            header | {"NID_C": nid_c, "NID_BG": nid_bg, "N_PIG": position} | content
            for position, content in enumerate(contents)
        )
        messages = [*map(from_dict, documents)]
        telegrams = tuple(map(encode, messages))
        link = Link(group, at, accuracy, nominal, reaction)
        balises = sorted(
            (balise_place(link, n), telegrams[n]) for n in range(count) if n not in missing
        )
        own = tuple(each for each in messages[0].packets if each.NID_PACKET != _END_MARKER)
        groups.append(Group(link, linked, tuple(balises), telegrams, own, messages[0].version))
    return groups


def _signals(given: Section) -> list[tuple[Signal | None, PzbSignal | None]]:
    """Each as ETCS knows it, if it can end an authority, and as the PZB does, if it has a kind."""
    name, places = given.take("name", text), _row(given)
    kind = given.take("kind", signal_kind, None)
    clear = given.take("aspect", one_of({"clear": True, "stop": False}), True)
    in_row = len(places) > 1
    end = _authority_end(given, clear, in_row) if kind in (None, *ROUTE_ENDS) else None
    kinded = with_planning(given, PzbSignal(name, places[0], kind, clear), in_row) if kind else None
    names = [f"{name}{n + 1}" for n in range(len(places))] if in_row else [name]
    return [
        (end and end._replace(name=name, at=at), kinded and kinded._replace(name=name, at=at))
        for name, at in zip(names, places, strict=True)
    ]


def _authority_end(given: Section, clear: bool, in_row: bool) -> Signal:
    danger_point = given.take("danger_point", amount(METRES, 0, 10000, step=1), 0)
    release_speed = given.take("release_speed", speed, None)
    group, infill = given.take("group", parse_identity, None), given.each("infill", parse_identity)
    allowed = given.take(
        "speed", amount(KM_PER_HOUR, 5, 600, step=5), Signal._field_defaults["speed"]
    )
    if in_row and (group is not None or infill):
        raise EtcsError("a row of signals cannot name its groups; each takes the group beside it")
    return Signal("", 0, danger_point, release_speed, clear, group, tuple(infill), allowed)


def _station(given: Section) -> Station:
    return Station(given.take("name", text), given.take("at", place))


def _step(given: Section, key: str, parse: Any) -> Step:
    return Step(given.take("from", place), given.take(key, parse), key == "speed")


def _profile(key: str, steps: list[Step]) -> Profile:
    """The first value also holds behind its start."""
    if any(later.at <= earlier.at for earlier, later in pairwise(steps)):
        raise EncodeError("expected each to start beyond the one before it", key)
    return Profile((steps[0]._replace(at=-INFINITY), *steps[1:]), INFINITY)


def _stretch(given: Section) -> Stretch:
    stretch = Stretch(given.take("from", place), given.take("to", place))
    if stretch.end <= stretch.start:
        raise EtcsError('expected "to" beyond "from"')
    return stretch


def _restriction(given: Section) -> Stretch:
    return _stretch(given)._replace(speed=given.take("speed", speed))


def _transition(given: Section) -> Transition:
    levels = tuple(given.each("levels", lambda value: parse_level(text(value))))
    if not 0 < len(levels) <= 32 or any(level.number == L3 for level in levels):
        raise EncodeError("expected 1 to 32 of the levels 0, 1, 2 and NTC", "levels")
    return Transition(given.take("at", place), levels, given.take("acknowledge", length, 300))


def _rbc(given: Section, line: Line, usual_version: str) -> tuple[Centre, int | None]:
    def linked_group(value: object) -> int:
        if (group := parse_identity(value)) not in line.links:
            raise EtcsError(f"the line has no linked group {label(group)}")
        return group

    def phone(value: object) -> str:
        NID_RADIO.meaning.parse(text(value))
        return text(value)

    own_version = given.take("version", version, usual_version)
    packets = given.each("packets", mapping) if "packets" in given else _USUAL_PARAMETERS
    message = {"version": own_version, "NID_MESSAGE": 24, "NID_LRBG": 0, "packets": packets}
    centre = Centre(
        given.take("id", parse_identity),
        own_version,
        given.take("phone", phone, ""),
        tuple(from_dict(message).packets),
        given.take("reach", amount(METRES, 100, 30000), 15000),
        given.take("keep_alive", amount(SECONDS, 1, 1e5), 20),
    )
    return centre, given.take("border", linked_group, None)
