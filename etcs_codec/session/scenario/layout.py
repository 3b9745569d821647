"""The `line` and `rbcs` of a scenario."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from etcs_codec.codec.building import from_dict
from etcs_codec.codec.message import encode
from etcs_codec.codec.notation.json_schema import reference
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
    REQUIRED,
    Section,
    Value,
    amount,
    each,
    form,
    key,
    mapping,
    offering,
    one_of,
    place,
    record,
    text,
    truth,
    whole,
    word_of,
)
from etcs_codec.session.scenario.signal_kinds import KIND, PLANNING, with_planning
from etcs_codec.supervision.linking import NO_REACTION, SERVICE_BRAKE, TRIP, Link
from etcs_codec.supervision.profiles import Profile, Step
from etcs_codec.supervision.terms import INFINITY, L3, label, parts

MAX_OBJECTS = 10_000  # signals, and balise groups
_END_MARKER = 255
RUN_OUT = 1000.0  # from the last object to the end of the line
_FIRST_RESTRICTION = 127  # the NID_TSR of an RBC run from here to 254

length = amount(METRES, 0, 32766)
speed = amount(KM_PER_HOUR, 0, 600, step=5)
version = word_of(SYSTEM_VERSIONS)
level = offering(lambda value: parse_level(text(value)), "0", "1", "2", "NTC 9")
identity = Value(parse_identity, {"type": "string", "examples": ["75/1"]})

AT, _FROM, _TO = (key(place, it, like="1.5 km") for it in ("The place", "The start", "The end"))
VERSION = key(version, "The system version", None)
PACKETS = each(Value(mapping, reference("P-packet")), "")
_SPEED = key(speed, "The speed limit", like="160 km/h")
_ROW = {
    "at": AT,
    "count": key(whole(1, 1000), "Makes a row of so many, numbered upwards", 1),
    "every": key(amount(METRES, 50, 1e5), "The distance within the row", None, "500 m"),
}
_REACTIONS = {"trip": TRIP, "service brake": SERVICE_BRAKE, "none": NO_REACTION}
_MAIN_SPEED = Signal._field_defaults["speed"]

_USUAL_PARAMETERS = [
    {"NID_PACKET": 57, "Q_DIR": "both", "T_MAR": 30, "T_TIMEOUTRQST": 1023, "T_CYCRQST": 20},
    {"NID_PACKET": 58, "Q_DIR": "both", "T_CYCLOC": 10, "D_CYCLOC": "none", "M_LOC": 1},
]


def read_line(scenario: Section, usual_version: str) -> Line:
    line: Line = scenario.read("line", usual_version)
    borders = scenario.read("rbcs", line, usual_version)
    starts = [line.links[border].at if border is not None else -INFINITY for _, border in borders]
    for index, (centre, border) in enumerate(borders):
        if (border is None) != (index == 0) or (index and starts[index] <= starts[index - 1]):
            reason = "each RBC but the first needs a border, beyond the border before it"
            raise EncodeError(reason, f"rbcs[{index}]")
        if index and centre.identity == borders[index - 1][0].identity:
            raise EncodeError("is the same RBC as the one before it", f"rbcs[{index}]")
        first = next(it for it, _ in borders if it.identity == centre.identity)
        end = starts[index + 1] if index + 1 < len(starts) else INFINITY
        line.areas.append(Area(first, border, starts[index], end))
    return line


def _row(given: Section) -> list[float]:
    """The places of `count` objects, one `every` so far."""
    first, count = given["at"], given["count"]
    every = given.read("every", required=True) if count > 1 or "every" in given else 0
    return [first + index * every for index in range(count)]


def _limit(objects: list[Any], name: str) -> None:
    if len(objects) > MAX_OBJECTS:
        raise EtcsError(f"the line has more than {MAX_OBJECTS:,} {name}")


@form(
    id=key(identity, "NID_C/NID_BG"),
    **_ROW,
    balises=key(whole(1, 8), "How many the group has", 2),
    direction=key(
        one_of({"nominal": True, "reverse": False}), "In which the train passes it", True
    ),
    linked=key(truth, "Whether linking announces it", True),
    accuracy=key(amount(METRES, 0, 63, step=1), "Of its location", 5, "5 m"),
    reaction=key(one_of(_REACTIONS), "To a linking error", NO_REACTION),
    version=VERSION,
    packets=PACKETS,
    missing=each(offering(text, "all"), "Balises that send nothing, by N_PIG"),
)
def _add_groups(given: Section, groups: list[Group], usual_version: str) -> None:
    first, places = given["id"], _row(given)
    if parts(first)[1] + len(places) > 16383:
        raise EtcsError("its numbers run past 16382")
    count, nominal, linked = given["balises"], given["direction"], given["linked"]
    accuracy, reaction = int(given["accuracy"]), given["reaction"]
    header = {"kind": "balise", "M_VERSION": given["version"] or usual_version}
    header |= {"N_TOTAL": count - 1, "Q_LINK": int(linked)}
    packets = given["packets"]
    absent = one_of({"all": range(8)} | {str(n): range(n, n + 1) for n in range(count)})
    missing = {position for span in given.each("missing", absent) for position in span}
    short: dict[str, Any] = {"size": "short"}
    contents = [{"packets": packets} if packets else short, *[short] * (count - 1)]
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
        own = tuple(packet for packet in messages[0].packets if packet.NID_PACKET != _END_MARKER)
        groups.append(Group(link, linked, tuple(balises), telegrams, own, messages[0].version))
    _limit(groups, "groups")


_main_speed = amount(KM_PER_HOUR, 5, 600, step=5)


@form(
    name=key(text, "By which events name it"),
    **_ROW,
    kind=KIND,
    aspect=key(one_of({"clear": True, "stop": False}), "At the start", True),
    release_speed=key(speed, "By default, the national value", None, "15 km/h"),
    group=key(identity, "In level 1, the group that it drives", None),
    infill=each(identity, "In level 1, groups that repeat it"),
    speed=key(_main_speed, "In level 1, V_MAIN while it is clear", _MAIN_SPEED, "160 km/h"),
    **PLANNING,
)
def _add_signals(given: Section, pairs: list[tuple[Signal | None, PzbSignal | None]]) -> None:
    """Each as ETCS knows it, if it can end an authority, and as the PZB does, if it has a kind."""
    name, places, kind, clear = given["name"], _row(given), given["kind"], given["aspect"]
    in_row = len(places) > 1
    end = _authority_end(given, clear, in_row) if kind in (None, *ROUTE_ENDS) else None
    kinded = with_planning(given, PzbSignal(name, places[0], kind, clear), in_row) if kind else None
    names = [f"{name}{n + 1}" for n in range(len(places))] if in_row else [name]
    pairs += [
        (end and end._replace(name=name, at=at), kinded and kinded._replace(name=name, at=at))
        for name, at in zip(names, places, strict=True)
    ]
    _limit(pairs, "signals")


def _authority_end(given: Section, clear: bool, in_row: bool) -> Signal:
    danger_point = given.take("danger_point", amount(METRES, 0, 10000, step=1), 0)
    release_speed, group, infill = given["release_speed"], given["group"], tuple(given["infill"])
    signal = Signal("", 0, danger_point, release_speed, clear, group, infill, given["speed"])
    if in_row and (group is not None or infill):
        raise EtcsError("a row of signals cannot name its groups; each takes the group beside it")
    return signal


def _stretch(given: Section) -> Stretch:
    stretch = Stretch(given["from"], given["to"])
    if stretch.end <= stretch.start:
        raise EtcsError('expected "to" beyond "from"')
    return stretch


@form(from_=_FROM, to=_TO, speed=_SPEED)
def _restriction(given: Section) -> Stretch:
    return _stretch(given)._replace(speed=given["speed"])


@form(
    at=AT,
    levels=each(level, "The levels, by priority", REQUIRED),
    acknowledge=key(length, "The length of the acknowledgement area", 300, "300 m"),
)
def _transition(given: Section) -> Transition:
    levels = tuple(given["levels"])
    if not 0 < len(levels) <= 32 or any(level.number == L3 for level in levels):
        raise EncodeError("expected 1 to 32 of the levels 0, 1, 2 and NTC", "levels")
    return Transition(given["at"], levels, given["acknowledge"])


@form(from_=_FROM, speed=_SPEED)
def _speed(given: Section) -> Step:
    return Step(given["from"], given["speed"], whole_train=True)


@form(
    from_=_FROM,
    gradient=key(amount(PER_MILLE, -254, 254, step=1), "Uphill is positive", like="5 permille"),
)
def _gradient(given: Section) -> Step:
    return Step(given["from"], given["gradient"])


@form(
    groups=each(_add_groups, "Balise groups"),
    signals=each(_add_signals, "Signals"),
    restrictions=each(_restriction, "Temporary speed restrictions"),
    on_sight=each(form(from_=_FROM, to=_TO)(_stretch), "On Sight areas"),
    transitions=each(_transition, "Level transitions"),
    speeds=each(_speed, "The static speed profile"),
    gradients=each(_gradient, "The gradient profile"),
    end=key(place, "Where the driver stops at the latest", None, "10 km"),
    stations=each(record(Station, name=key(text, "Its name"), at=AT), "Landmarks"),
)
def line_section(given: Section, usual_version: str) -> Line:
    groups: list[Group] = []
    pairs: list[Any] = []
    given.read("groups", groups, usual_version)
    given.read("signals", pairs)
    signals, kinded = ([pair[n] for pair in pairs if pair[n]] for n in (0, 1))
    _refuse_twins("groups", (label(group.link.group) for group in groups))
    _refuse_twins("signals", ((signal or other).name for signal, other in pairs))
    if len(restrictions := given["restrictions"]) > 128:
        raise EncodeError("expected at most 128", "restrictions")
    stretches = [it._replace(number=n) for n, it in enumerate(restrictions, _FIRST_RESTRICTION)]
    stretches += given["on_sight"]
    transitions, speeds, gradients = given["transitions"], given["speeds"], given["gradients"]
    objects = (*(group.link for group in groups), *signals, *kinded, *transitions)
    return Line(
        sorted(groups, key=lambda group: group.link.at),
        sorted(signals, key=lambda signal: signal.at),
        _profile("speeds", speeds or [Step(0, 160, True)]),
        _profile("gradients", gradients or [Step(0, 0)]),
        sorted(transitions),
        sorted(stretches, key=lambda stretch: stretch.start),
        end=given.take("end", place, max([0, *(it.at for it in objects)]) + RUN_OUT),
        stations=given["stations"],
        pzb_signals=sorted(kinded, key=lambda signal: signal.at),
    )


def _refuse_twins(path: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise EncodeError(f"{name} is given twice", path)


def _profile(path: str, steps: list[Step]) -> Profile:
    """The first value also holds behind its start."""
    if any(later.at <= earlier.at for earlier, later in pairwise(steps)):
        raise EncodeError("expected each to start beyond the one before it", path)
    return Profile((steps[0]._replace(at=-INFINITY), *steps[1:]), INFINITY)


def _linked_group(value: object, line: Line) -> int:
    if (group := parse_identity(value)) not in line.links:
        raise EtcsError(f"the line has no linked group {label(group)}")
    return group


def _phone(value: object) -> str:
    NID_RADIO.meaning.parse(text(value))
    return text(value)


@form(
    id=key(identity, "NID_C/NID_RBC"),
    version=VERSION,
    phone=key(_phone, "Its phone number", ""),
    border=key(Value(_linked_group, identity.schema), "The group at which its area begins", None),
    packets=PACKETS,
    reach=key(amount(METRES, 100, 30000), "How far ahead it gives an authority", 15000, "15 km"),
    keep_alive=key(
        amount(SECONDS, 1, 1e5), "The silence after which it sends an empty message", 20, "20 s"
    ),
)
def rbc_section(given: Section, line: Line, usual_version: str) -> tuple[Centre, int | None]:
    own_version = given["version"] or usual_version
    packets = given.read("packets") if "packets" in given else _USUAL_PARAMETERS
    message = {"version": own_version, "NID_MESSAGE": 24, "NID_LRBG": 0, "packets": packets}
    number, phone, parameters = given["id"], given["phone"], tuple(from_dict(message).packets)
    centre = Centre(number, own_version, phone, parameters, given["reach"], given["keep_alive"])
    return centre, given.read("border", line)
