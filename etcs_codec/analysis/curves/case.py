"""A case as users write it: a train, national values, a track and a target."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from etcs_codec.errors import EtcsError
from etcs_codec.schema.errors import EncodeError
from etcs_codec.session.national_values import stored_values
from etcs_codec.session.notation import ACCELERATION, KM_PER_HOUR, METRES, PER_MILLE
from etcs_codec.session.scenario import loading
from etcs_codec.session.scenario.brakes import braked_train, special_brake
from etcs_codec.session.scenario.sections import (
    Parser,
    Section,
    amount,
    any_speed,
    mapping,
    one_of,
    place,
    section,
    text,
    under,
    whole,
)
from etcs_codec.supervision.braking.in_force import End, ReleaseBy, Supervision
from etcs_codec.supervision.braking.model import BrakingModel
from etcs_codec.supervision.braking.train import BrakedTrain, SpecialBrake
from etcs_codec.supervision.national_values import NationalValues
from etcs_codec.supervision.profiles import Profile, Step
from etcs_codec.supervision.terms import INFINITY
from etcs_codec.text import listed, printable, shown

TRAINS = {path.stem: path for path in sorted(Path(__file__).with_name("trains").glob("*.yaml"))}
ISSUES = {"3.6.0": "2.1", "4.0.0": "3.0"}  # of SUBSET-026, with an on-board's system version
path_of = partial(loading.path_of, bundled=TRAINS, what="train")

_MOST_STEPS = 200
_RELEASES = {"on-board": ReleaseBy.ON_BOARD, "national": ReleaseBy.NATIONAL_VALUE}


@dataclass(frozen=True)
class Case:
    title: str
    supervision: Supervision
    acceleration: float = 0.0
    reference: float | None = None  # the last balise group before the target
    reference_accuracy: float | None = None  # None for the national value
    has_track: bool = False
    notes: tuple[str, ...] = ()  # what was assumed or left out


def load_case(source: str, issue: str | None = None) -> Case:
    """A YAML file, or the name of a bundled train. `issue` beats the file's own."""
    document = loading.read_document(path_of(source), "case")
    try:
        return section(partial(_case, issue))(document.value)
    except EncodeError as error:
        where = f"{printable(source)}, line {document.line_of(error.path)}"
        raise EtcsError(f"{where}: {error}") from None


def _case(issue: str | None, given: Section) -> Case:
    title, train = given.take("train", _train)
    version = given.take("issue", one_of(ISSUES), ISSUES["4.0.0"])
    national = given.take("national_values", _national_values, NationalValues())
    model = BrakingModel(train, ISSUES[issue] if issue else version, national)
    supervision = given.take("track", section(partial(_track, model)), Supervision(model))
    end, reference, accuracy = given.take("target", section(_target), (None, None, None))
    return Case(
        given.take("title", text, title),
        replace(supervision, end=end),
        given.take("acceleration", amount(ACCELERATION, 0, 3), 0.0),
        reference,
        accuracy,
        has_track="track" in given,
    )


def _train(value: object) -> tuple[str, BrakedTrain]:
    if not isinstance(value, Mapping):
        bundled = load_case(str(one_of(TRAINS)(value)))
        return bundled.title, bundled.supervision.model.train

    def read(given: Section) -> BrakedTrain:
        length = given.take("length", amount(METRES, 1, 4095))
        max_speed = given.take("max_speed", amount(KM_PER_HOUR, 5, 600))
        antenna = given.take("antenna", amount(METRES, 0, 100), 0.0)
        return given.take("brakes", lambda it: braked_train(it, length, max_speed, antenna))

    return "Braking curves", section(read)(value)


def _national_values(value: object) -> NationalValues:
    return stored_values(mapping(value))


def _track(model: BrakingModel, given: Section) -> Supervision:
    gradients = given.take("gradient", _along(amount(PER_MILLE, -254, 254)), ())
    model = replace(
        model,
        gradients=Profile(tuple(Step(*step) for step in gradients), INFINITY),
        slippery=tuple(_limited(given.each("slippery", section(_area)))),
        inhibitions=given.take("inhibited", partial(_inhibitions, model.train), ()),
    )
    return Supervision(model, given.take("speed", _along(any_speed), ()))


def _along(parse: Parser[float]) -> Callable[[Any], tuple[tuple[float, float], ...]]:
    """One value for the whole track, or a mapping from places to the value from there on."""

    def read(value: object) -> tuple[tuple[float, float], ...]:
        if not isinstance(value, Mapping):
            return ((-INFINITY, parse(value)),)
        steps: dict[float, float] = {}
        for at, each in _limited(list(value.items())):
            with under(str(at)[:64]):
                if place(at) in steps:
                    raise EtcsError("this place is given twice")
                steps[place(at)] = parse(each)
        # The first value also holds in rear of its place.
        return tuple((at if n else -INFINITY, steps[at]) for n, at in enumerate(sorted(steps)))

    return read


def _limited(items: list[Any]) -> list[Any]:
    if len(items) > _MOST_STEPS:
        raise EtcsError(f"expected up to {_MOST_STEPS} places, found {len(items)}")
    return items


def _area(given: Section) -> tuple[float, float]:
    start = given.take("from", place)
    return start, given.take("to", amount(METRES, start, 1e7))


def _inhibitions(train: BrakedTrain, value: object) -> tuple[tuple[float, SpecialBrake], ...]:
    found = []
    for name, start in mapping(value).items():
        with under(name[:64]):
            brake = special_brake(name)
            if train.brakes_without(brake) is train.brakes:
                raise EtcsError("the train does not say how it brakes without this brake")
            found.append((place(start), brake))
    return tuple(found)


def _target(given: Section) -> tuple[End, float | None, float | None]:
    at, speed = given.take("at", place), given.take("speed", any_speed, 0.0)
    if speed:
        for name in ("supervised_location", "release_speed"):
            if name in given:
                raise EncodeError("a limit of authority has none; leave out this or speed", name)
        return End(at, speed), None, None
    end = End(
        at,
        supervised_location=given.take("supervised_location", amount(METRES, at, 1e7), None),
        release_speed=given.take("release_speed", _release_speed, None),
        is_level_1=given.take("level", whole(1, 3), 2) == 1,
    )
    reference = given.take("last_balise", amount(METRES, -1e7, at), None)
    if reference is None and end.release_speed is ReleaseBy.ON_BOARD:
        raise EncodeError("is missing; a calculated release speed depends on it", "last_balise")
    return end, reference, given.take("balise_accuracy", amount(METRES, 0, 63), None)


def _release_speed(value: object) -> float | ReleaseBy:
    if text(value)[:1].isdigit():
        return any_speed(value)
    if text(value).lower() not in _RELEASES:
        raise EtcsError(f"expected a speed in km/h, {listed(_RELEASES)}; found {shown(value)}")
    return _RELEASES[text(value).lower()]
