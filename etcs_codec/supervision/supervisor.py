"""From what a train was told to the limits in force, for the on-board and for a recording alike."""

from collections.abc import Iterator
from dataclasses import replace

from etcs_codec.supervision.authority import Authority
from etcs_codec.supervision.braking.in_force import End, Supervision
from etcs_codec.supervision.braking.model import BrakingModel
from etcs_codec.supervision.braking.perturbation import perturbation
from etcs_codec.supervision.braking.train import BrakedTrain
from etcs_codec.supervision.mrsp import SUPERVISED, most_restrictive, restrictions
from etcs_codec.supervision.profiles import Limit
from etcs_codec.supervision.terms import INFINITY, WITH_AUTHORITY, Mode
from etcs_codec.supervision.track import Track

Fronts = tuple[float, float, float]  # min safe, estimated and max safe


class Supervisor:
    """It keeps the curves for as long as the data stays the same. `version` is the on-board's."""

    def __init__(self, train: BrakedTrain, version: str) -> None:
        self._supervision = Supervision(BrakingModel(train, version))
        self._speeds: object = None  # what the MRSP was made of
        self._perturbation: tuple[Supervision, End, tuple[float, float]] | None = None

    def supervision(
        self,
        track: Track,
        mode: Mode,
        fronts: Fronts,
        is_level_1: bool = False,
        overriding: bool = False,
        staff_responsible_end: float = INFINITY,
        more_limits: tuple[Limit, ...] = (),
    ) -> Supervision | None:
        """None in a mode without speed and distance monitoring (4.5.2)."""
        if mode not in SUPERVISED:
            return None
        now, authority = self._supervision, track.authority if mode in WITH_AUTHORITY else None
        model, end = self._model(track, fronts[0]), None
        mode_speed, area_limits = _mode_speeds(track, mode, fronts)
        if authority:
            end = end_of(authority, is_level_1)
            for at, beyond in temporary_ends(track, mode, fronts[2]):
                end = _nearer(end, at, beyond)
            if end.at > authority.end:  # a limit of authority before a temporary end still holds
                area_limits += ((authority.end, INFINITY, authority.target_speed),)
        speeds = (
            *(track.national, track.speeds, track.signalled, track.restrictions, track.axle_loads),
            *(track.crossings, track.default_gradient, mode, overriding, mode_speed),
            more_limits + area_limits,
        )
        if speeds != self._speeds:
            self._speeds, train = speeds, model.train
            limits = restrictions(
                track, mode, train.length, train.max_speed, overriding, mode_speed
            )
            steps = most_restrictive([*limits, *more_limits, *area_limits])
            now = replace(
                now,
                mrsp=tuple(step[:2] for step in steps),
                restriction_starts=tuple(each.start for each in track.restrictions),
                restriction_gradient=track.default_gradient,
            )
        if model is not now.model or (end, staff_responsible_end) != (
            now.end,
            now.staff_responsible_end,
        ):
            now = replace(now, model=model, end=end, staff_responsible_end=staff_responsible_end)
        self._supervision = now
        return now

    def perturbation(self, authority: Authority, front: float) -> tuple[float, float]:
        """For the estimated and the max safe front end, under the last supervision (3.13.11)."""
        now, end = self._supervision, end_of(authority)
        if (
            not self._perturbation
            or self._perturbation[0] is not now
            or self._perturbation[1] != end
        ):
            own = now if now.end == end else replace(now, end=end)
            self._perturbation = now, end, perturbation(own, front)
        return self._perturbation[2]

    def _model(self, track: Track, least: float) -> BrakingModel:
        model = self._supervision.model
        rear = least - model.train.length
        inhibitions = tuple(
            [(start, brake) for start, end, brake in track.inhibitions if end > rear]
        )
        new = track.national, track.gradients, track.slippery, inhibitions
        if new == (model.national, model.gradients, model.slippery, model.inhibitions):
            return model
        return BrakingModel(model.train, model.version, *new)


def end_of(authority: Authority, is_level_1: bool = False) -> End:
    svl, release_speed = authority.supervised_location, authority.release_speed
    return End(authority.end, authority.target_speed, svl, release_speed, is_level_1)


def temporary_ends(track: Track, mode: Mode, most: float) -> Iterator[tuple[float, float]]:
    """Ends of authority with their supervised locations, at mode areas and level crossings."""
    if authority := track.authority:
        for area in authority.areas:  # 3.12.4.7
            if area.mode is not mode and most < area.start:
                is_beyond_limit = authority.target_speed and authority.end < area.start
                is_supervised = area.start_is_supervised or is_beyond_limit
                yield area.start, area.start if is_supervised else authority.protected_to
    for crossing in track.crossings.values():  # 5.16.1.1
        if crossing.opened is None:
            yield crossing.start, crossing.start


def nearest_end(track: Track, mode: Mode, most: float) -> float:
    """Among the end of authority and the temporary ones."""
    end = track.authority.end if track.authority else INFINITY
    for at, _ in temporary_ends(track, mode, most):
        end = min(end, at)
    return end


def _nearer(end: End, at: float, beyond: float) -> End:
    """With a temporary end of authority, which has no release speed."""
    svl = end.supervised_location
    assert svl is not None
    if end.speed:
        return End(at, 0, beyond, None, end.is_level_1)
    if at <= end.at or beyond < svl:
        return End(min(at, end.at), 0, min(beyond, svl), None, end.is_level_1)
    return end


def _mode_speeds(
    track: Track, mode: Mode, fronts: Fronts
) -> tuple[float | None, tuple[Limit, ...]]:
    """Of the area that the train is in or has acknowledged, and of further areas of that mode."""
    if mode not in (Mode.OS, Mode.LS) or not track.authority:
        return track.shunting_speed, ()
    own = [area for area in track.authority.areas_at(*fronts) if area and area.mode is mode]
    ahead = (area for area in track.authority.areas if area.mode is mode and area.start > fronts[2])
    limits = tuple((area.start, area.end, area.speed_under(track.national)) for area in ahead)
    return own[0].speed if own else None, limits
