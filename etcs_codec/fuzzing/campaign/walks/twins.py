"""Two forms of one dialogue that an RBC must treat alike, whatever it makes of the dialogue."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from etcs_codec.codec.message import Message, encode
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.judges.routes import origin_of, place_of
from etcs_codec.fuzzing.campaign.terms import Reply, Terms
from etcs_codec.fuzzing.mutation.bits import measured
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.schema.node import Packet
from etcs_codec.session.line import Line
from etcs_codec.session.radio import compose
from etcs_codec.supervision.authority import read_end
from etcs_codec.supervision.terms import FAR, Mode

_DISTANCES = ("D_LRBG", "L_DOUBTOVER", "L_DOUBTUNDER", "L_TRAININT")
_LAG = 4  # steps by which an answer may come sooner or later
_ANSWERS = (2, 6, 8, 28, 40, 41, 43, 45)
_ORDERS = {41: "a level transition order", 42: "an order to end the session", 131: "a handover"}


class Form(NamedTuple):
    """The replies count from step `start` on."""

    line: Line
    terms: Terms
    steps: Sequence[Step]
    start: int = 0


Pair = tuple[Form, Form]


def _edited(edit: Callable[[Message], object], form: Form) -> Pair:
    def edited(step: Step) -> Step:
        message = attempt(step.data, "radio", form.terms.version) if step.data else None
        if not (message and message.packets and "D_LRBG" in vars(message.packets[0])):
            return step
        edit(message)
        return step._replace(data=encode(message))

    return form, form._replace(steps=[*map(edited, form.steps)])


def _rescale(scale: int, message: Message) -> None:
    report = vars(message.packets[0])
    known = {name: report[name] for name in _DISTANCES if report.get(name, FAR) != FAR}
    scaled = {name: raw * 10 if scale == 0 else raw // 10 for name, raw in known.items()}
    is_exact = all(raw % 10 == 0 for raw in known.values()) or scale == 0
    if report["Q_SCALE"] == 1 and is_exact and all(raw < FAR for raw in scaled.values()):
        report.update(scaled, Q_SCALE=scale)


def _rearrange(message: Message) -> None:
    """The position report stays first (8.4.4.7), and packet 44 is for no ETCS function."""
    if message.NID_MESSAGE in (136, 157):
        report, *others = message.packets
        spare = [Packet(44, NID_XUSER=1, OTHER_DATA="")] * all(p.NID_PACKET != 44 for p in others)
        message.packets = [report, *spare, *reversed(others)]


def _at_edge(bits: int, form: Form) -> Pair:
    clock = max((1 << bits) - 2 - form.terms.tick * min(len(form.steps) // 2, 8), 0)
    return form, form._replace(terms=form.terms._replace(clock=clock))


def _repeated(form: Form) -> Pair:
    """The first session stays short of the border, beyond which the next RBC has the train."""

    def is_short(step: Step) -> bool:
        message = attempt(step.data, "radio", form.terms.version) if step.data else None
        place = message and place_of(form.line, message)
        return not place or 2 * (place.front or 0) - (place.least or 0) < form.line.areas[0].end

    first = [*filter(is_short, form.steps)]
    return form, form._replace(steps=[*first, *form.steps], start=len(first))


def _superseded(form: Form) -> Pair:
    """The train data is sent twice: the same both times, or first that of a short, fast train."""

    def steps(differs: bool) -> Iterator[Step]:
        for step in form.steps:
            if step.data[:1] == b"\x81" and (
                data := attempt(step.data, "radio", form.terms.version)
            ):
                if differs:
                    vars(data.packets[1]).update(L_TRAIN=10, V_MAXTRAIN=60)
                yield step._replace(data=encode(data), label="M129: earlier train data")
            yield step

    return form._replace(steps=[*steps(False)]), form._replace(steps=[*steps(True)])


def _interrupted(number: int, ground: str, form: Form) -> Pair:
    """After each report comes a message to reject. It repeats the report, or says what matters."""
    version = form.terms.version

    def faulty(report: Message, matters: bool) -> Step:
        position = Packet(report.packets[0].NID_PACKET)
        vars(position).update(vars(report.packets[0]))
        if matters:
            position.D_LRBG = min(position.D_LRBG + 400, FAR)
            position.M_MODE = int(Mode.SH if number == 136 else Mode.SB)
        if ground == "spare value":
            position.V_TRAIN = 125
        kind = number if matters else 136
        values = {"Q_DESK": 0} if kind == 150 and version in ("2.3", "3.0") else {}
        values |= {"NID_MESSAGE": kind, "T_TRAIN": 0, "NID_ENGINE": report.NID_ENGINE}
        data = compose("radio", version, [position], **values)
        data = measured(data + b"\0") if ground == "surplus byte" else data
        return Step(data, f"M{kind} with a {ground}", age=0 if ground == "stale stamp" else None)

    def steps(matters: bool) -> Iterator[Step]:
        for step in form.steps:
            yield step
            if step.data[:1] == b"\x88" and (report := attempt(step.data, "radio", version)):  # 136
                yield faulty(report, matters)

    return form._replace(steps=[*steps(False)]), form._replace(steps=[*steps(True)])


# Findings store these names. Each follows "when".
SCALES: list[dict[str, Callable[[Form], Pair]]] = [
    {"distances are in steps of 10 m": partial(_edited, partial(_rescale, 2))},
    {"distances are in steps of 10 cm": partial(_edited, partial(_rescale, 0))},
]
SORTS: list[dict[str, Callable[[Form], Pair]]] = [
    *SCALES,
    {"other train data came just before": _superseded},
    {"the dialogue is that of a second session": _repeated},
    {f"T_TRAIN passes 2^{bits}": partial(_at_edge, bits) for bits in (32, 31, 16, 24)},
    {"reports hold packet 44, and their packets in another order": partial(_edited, _rearrange)},
    {
        f"a message {number} with a {ground} would end the mission": partial(
            _interrupted, number, ground
        )
        for ground in ("stale stamp", "spare value", "surplus byte")
        for number in (150, 136)
    },
]
TWINS = {name: make for sort in SORTS for name, make in sort.items()}


def compare(name: str, form: Form, play: Callable[[Form], Conversation]) -> None:
    """Raises a Fault if the target tells the two apart."""
    _compare(name, TWINS[name](form), play)


def compare_with_itself(form: Form, play: Callable[[Form], Conversation]) -> None:
    _compare("it is repeated", (form, form), play)


def _compare(name: str, forms: Pair, play: Callable[[Form], Conversation]) -> None:
    talks = [*map(play, forms)]
    for talk, form in zip(talks, forms, strict=True):
        if not talk.is_judged or len(talk.steps) < len(form.steps):
            return
    usual, other = (_told(talk, its.start) for talk, its in zip(talks, forms, strict=True))
    steps = forms[0].steps
    lag = _LAG if talks[0].target.is_prompt else len(steps)
    starts = [index for index, step in enumerate(steps) if step.data[:1] == b"\x9b"]  # 155
    for start, end in pairwise([0, *starts, len(steps)]):
        for first, second, how in (usual, other, "except"), (other, usual, "only"):
            for index in range(start, end):
                for fact in first[index]:
                    if not _is_in_force(fact, second[start:end], index - start, lag):
                        label = forms[how == "only"].steps[index - len(steps)].label
                        text = f'answers "{label}" with {fact[1]}, {how} when {name}'
                        raise Fault("differs", text, key=name.rstrip("0123456789"))


def _is_in_force(
    fact: tuple[str, str], told: list[list[tuple[str, str]]], index: int, lag: int
) -> bool:
    """It came at about this step, or was the last word on its topic. An RBC need not repeat it."""
    start = max(index - lag, 0)
    earlier = [each for facts in told[:start] for each in facts if each[0] == fact[0]]
    is_cut_off = index + _LAG // 2 >= len(told)
    near = (each for facts in told[start : index + lag + 1] for each in facts)
    return fact in near or earlier[-1:] == [fact] or is_cut_off


def _told(talk: Conversation, start: int) -> list[list[tuple[str, str]]]:
    assert talk.scenario
    line = talk.scenario.line
    return [[fact for each in some for fact in _facts(line, each)] for some in talk.answers[start:]]


def _facts(line: Line, reply: Reply) -> Iterator[tuple[str, str]]:
    """Each with its topic."""
    message = reply.message
    if reply.number in _ANSWERS:
        yield str(reply.number), f"message {reply.number}"
    elif reply.number == 3 and (link := line.links.get(message.NID_LRBG)):
        end = read_end(message.packets[0], origin_of(link, message))
        yield "authority", f"an authority to {round(end, -1):g} m"
    yield from ((words, words) for number, words in _ORDERS.items() if reply.holds(number))
