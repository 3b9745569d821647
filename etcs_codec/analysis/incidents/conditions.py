"""The trip conditions (4.6.3) that place and time make true, and that no single record shows."""

from collections.abc import Iterator

from etcs_codec.analysis.incidents.bearings import ANTENNA, MOST_ACCELERATION, Fix
from etcs_codec.analysis.incidents.clues import Clue, Weight
from etcs_codec.analysis.incidents.incident import Cause
from etcs_codec.analysis.incidents.situation import Situation
from etcs_codec.capture.record import Record
from etcs_codec.supervision.linking import TRIP
from etcs_codec.supervision.terms import INFINITY, KM_H, L1, WITH_AUTHORITY, Mode, label

REACTION_TIME = 3.0  # seconds from a condition to the record of its effect, at most
_BLIND_AFTER = 15.0  # seconds between two reports of a trace, after which some may be lost
_ROUNDING = 1.0  # metres
_MOST_SLACK = 50.0  # metres, for a place to show anything


class Window:
    """The time in which a reaction began: after the position `before`, and up to `at`."""

    def __init__(self, now: Situation, before: Fix | None, at: Fix) -> None:
        self.now, self.before, self.at = now, before, at
        self.start = before.time if before else -INFINITY
        if now.is_juridical and before:
            self.start = at.time
        self.start -= REACTION_TIME
        self.is_blind = at.time - self.start > _BLIND_AFTER + REACTION_TIME

    def earliest_at(self, place: float) -> float:
        """When the train could have been there at the earliest."""
        before = self.before
        if not self.is_blind or not before or before.position.speed is None or before.front is None:
            return -INFINITY
        way, speed = max(place - before.most, 0), (before.position.speed + before.step) * KM_H
        root: float = (speed * speed + 2 * MOST_ACCELERATION * way) ** 0.5
        return before.time + (root - speed) / MOST_ACCELERATION

    def crossing(self, place: float, reached: float, lag: float = 0.0) -> Weight | None:
        """Whether the train passed a place just now. `reached` is the end of it that counts.

        `lag` is how far behind that end the decisive point of the train may be.
        """
        at, before = self.at, self.before
        slack = self.now.slack(at)
        if at.front is None or reached + slack + _ROUNDING < place:
            return None
        speed = (
            max(at.position.speed or 0, (before and before.position.speed) or 0) + at.step
        ) * KM_H
        way = speed * (at.time - self.start) if not self.is_blind else INFINITY
        is_old = reached - way - lag - slack > place
        return Weight.POSSIBLE if is_old or slack > _MOST_SLACK else Weight.SHOWN


def trip_conditions(window: Window) -> Iterator[Clue]:
    mode = window.now.told.mode
    if mode in WITH_AUTHORITY:
        yield from _end_of_authority(window)
        yield from _behind_profiles(window)
        yield from _links(window)
        yield from silence(window, TRIP)
    elif mode is Mode.SR:
        yield from _staff_responsible(window)
    yield from _unseen_telegrams(window)


def silence(window: Window, reaction: int) -> Iterator[Clue]:
    """3.16.3.4.1, for a trip or for the service brake."""
    now, contact = window.now, window.now.contact
    national, is_known = now.told.track.national, now.told.knows_national_values
    if not now.told.is_supervised_by_radio or (is_known and national.contact_reaction != reaction):
        return
    last = (contact.last.record,) if contact.last else ()
    evidence, due = (*now.told.source(3), *last), contact.since + national.contact_time
    if window.start <= due <= window.at.time + 1:
        words = f"no message came from the RBC within T_NVCONTACT, {national.contact_time:g} s"
        latest = due + REACTION_TIME
        yield Clue(Cause.RADIO_SILENCE, Weight.SHOWN, reaction, words, evidence, due - 1, latest)
        return
    quiet = window.at.time - contact.since
    may_be_lost = not now.is_juridical and (not is_known or national.contact_time < INFINITY)
    if may_be_lost or not contact.last or (not is_known and quiet > contact.longest_silence):
        words = "T_NVCONTACT ran out" + f" after {quiet:.0f} s of silence" * (
            not is_known and quiet > 0
        )
        weight = Weight.UNSEEN if may_be_lost and is_known else Weight.POSSIBLE
        yield Clue(Cause.RADIO_SILENCE, weight, reaction, words, evidence)


def _end_of_authority(window: Window) -> Iterator[Clue]:
    told, at = window.now.told, window.at
    authority, lag = told.track.authority, ANTENNA if told.level == L1 else 0.0
    ends: list[tuple[float, str]] = []
    if authority:
        ends.append((authority.end, f", set by {told.end_set_by}" * bool(told.end_set_by)))
    if told.unacknowledged:
        ends.append((told.unacknowledged[1], ", and had not acknowledged the newer authority"))
    if told.unanswered_stops and told.before_stops:
        ends.append((told.before_stops.end, ", and had not answered the emergency stop"))
    if told.withdrawn_to is not None:
        ends.append((told.withdrawn_to, ", which the brake to a standstill had withdrawn"))
    for start in told.crossings.values():  # 5.16.1.1
        if window.crossing(start, at.least, lag) is Weight.SHOWN:
            ends.append((start, ", at a level crossing that is not protected"))
    found = False
    for end, how in ends:
        if weight := window.crossing(end, at.least, lag):
            found, name = True, "limit" if authority and authority.target_speed else "end"
            words = f"it passed its {name} of authority{how}"
            yield _clue(
                window, Cause.END_OF_AUTHORITY, weight, words, told.source("authority"), end
            )
    if not found and authority and at.least < authority.end <= at.most < INFINITY:
        words = "it passed its end of authority, which lay within its confidence interval"
        yield Clue(Cause.END_OF_AUTHORITY, Weight.POSSIBLE, TRIP, words, told.source("authority"))
    elif not found and (not authority or told.is_in_doubt or at.least == -INFINITY):
        words = "it passed an end of authority that the recording does not show"
        yield Clue(Cause.END_OF_AUTHORITY, Weight.POSSIBLE, TRIP, words)


def _behind_profiles(window: Window) -> Iterator[Clue]:
    track, at, before = window.now.told.track, window.at, window.before
    if at.front is None or before is None or before.front is None or at.front >= before.front:
        return
    if at.front <= track.described_from + _ROUNDING:
        words = "it set back beyond the start of its speed or gradient profile"
        evidence = window.now.told.source(27, 21)
        yield Clue(Cause.NO_TRACK_DESCRIPTION, Weight.SHOWN, TRIP, words, evidence)


def _links(window: Window) -> Iterator[Clue]:
    """A trace does not show what the train made of a group that it has just reached."""
    now, at = window.now, window.at
    if now.has_telegrams and not now.told.is_in_doubt:
        return
    source = now.told.source(5)
    for link in now.told.track.links:
        if link.at - link.accuracy > at.most + now.slack(at):
            break
        name, start = label(link.group), window.earliest_at(link.at - link.accuracy)
        if link.reaction == TRIP:
            words = f"the linked group {name} was faulty"
            yield Clue(Cause.LINKING, Weight.UNSEEN, TRIP, words, source, start, group=link.group)
        for cause, words in (
            (Cause.WRONG_DIRECTION, f"group {name} was passed the wrong way"),
            (Cause.SYSTEM_VERSION, f"group {name} has a version that the on-board lacks"),
        ):
            yield Clue(cause, Weight.POSSIBLE, TRIP, words, source, group=link.group)


def _staff_responsible(window: Window) -> Iterator[Clue]:
    told, at = window.now.told, window.at
    former, until = told.former_end, told.staff_responsible_end
    if former is not None and (weight := window.crossing(former, at.least, ANTENNA)):
        words = "it passed its former end of authority after the override had ended"
        source = told.source("authority")
        yield _clue(window, Cause.FORMER_END_OF_AUTHORITY, weight, words, source, former)
    source = told.source("staff responsible") or told.source(3)
    words = "it ran further than it may in Staff Responsible"
    if until is None or at.front is None or (until == INFINITY and not source):
        yield Clue(Cause.SR_DISTANCE, Weight.POSSIBLE, TRIP, words, source)
    elif weight := window.crossing(until, at.front):
        yield _clue(window, Cause.SR_DISTANCE, weight, words, source, until)


def _unseen_telegrams(window: Window) -> Iterator[Clue]:
    """What a recording without telegrams cannot rule out."""
    now, told = window.now, window.now.told
    unseen = []
    if told.mode is Mode.SN:
        unseen.append((Cause.NATIONAL_TRIP, "the national system had tripped it"))
    if not now.has_telegrams:
        if told.mode is Mode.SR:
            unseen.append((Cause.STOP_IF_IN_SR, "a balise ordered a stop in Staff Responsible"))
        if told.mode is Mode.SH:
            unseen.append((Cause.STOP_IF_IN_SHUNTING, "a balise ordered a stop in Shunting"))
        if L1 in (told.level, window.at.position.level) and told.mode is not Mode.SH:
            unseen.append((Cause.TRIP_ORDER, "a balise gave a trip order"))
    for cause, words in unseen:
        yield Clue(cause, Weight.POSSIBLE, TRIP, words)


def _clue(
    window: Window, cause: Cause, weight: Weight, words: str, source: tuple[Record, ...], at: float
) -> Clue:
    evidence = (*source, *([window.before.record] if window.before else []))
    return Clue(cause, weight, TRIP, words, evidence, window.earliest_at(at), window.at.time)
