"""What the RBC tells a train, given what it knows."""

from typing import Any

from etcs_codec.schema.node import Packet
from etcs_codec.session.line import Area, Centre, Transition
from etcs_codec.session.notices import RouteSet
from etcs_codec.session.radio import REPETITION_WAIT
from etcs_codec.session.rbc import handover
from etcs_codec.session.rbc.route import LONGEST, Route, ends_ahead, level_order, route_to
from etcs_codec.session.rbc.state import Mission, Place, State
from etcs_codec.supervision.terms import (
    BOTH,
    FAR,
    INFINITY,
    WITH_AUTHORITY,
    Mode,
    parts,
    version_number,
)

_RUNNING = (*WITH_AUTHORITY, Mode.SR, Mode.UN, Mode.SN)
_STARTING = (Mode.SB, Mode.PT)
_LEFT_TO_NEIGHBOUR = 5000.0  # metres beyond a border, from where it orders a level transition


def serve(state: State, mission: Mission) -> None:
    if mission.lost_at is not None:
        return
    if not mission.established:
        if not mission.finished and state.now >= mission.sent_at + REPETITION_WAIT:  # 3.5.4.7.1
            state.send(mission, 32, M_VERSION=version_number(state.centre.version))
        return
    if mission.proposal and state.now >= mission.proposal[2]:  # no answer counts as a refusal
        state.at_stop.discard(mission.proposal[0])
        mission.proposal, mission.review = None, True
    for stamp, (due, topic) in list(mission.unacknowledged.items()):
        if state.now >= due:
            del mission.unacknowledged[stamp]
            mission.forget(topic)
            mission.review = True
    if mission.finished:
        handover.cancel(state, mission)
        if _news(mission, "dismissal"):
            order = Packet(42, Q_DIR=BOTH, Q_RBC=0, **_contact(state.centre))
            state.send(mission, 24, order, topic="dismissal")
        return
    if mission.mode == Mode.PT and _news(mission, "trip exit"):
        state.send(mission, 6, topic="trip exit")
    _emergency_stops(state, mission)
    if mission.data and state.centre.parameters and _news(mission, "parameters"):
        state.send(mission, 24, *state.centre.parameters, topic="parameters")
    if mission.review and mission.data and not mission.stops and not mission.proposal:
        mission.review = False
        _authorise(state, mission)
    if state.now >= mission.sent_at + state.centre.keep_alive:  # 3.16.3.4.7
        state.send(mission, 24)


def deadline(state: State, mission: Mission) -> float:
    if mission.lost_at is not None:
        return INFINITY
    times = [due for due, _ in mission.unacknowledged.values()]
    if not mission.finished:
        times.append(
            mission.sent_at + (state.centre.keep_alive if mission.established else REPETITION_WAIT)
        )
        times += [stop.due for stop in mission.stops.values()]
        times += mission.proposal[2:] if mission.proposal else ()
    return min(times, default=INFINITY)


def _emergency_stops(state: State, mission: Mission) -> None:
    """A stop is repeated until it is acknowledged, and revoked once the train can take that."""
    for number, stop in list(mission.stops.items()):
        if stop.revoked:
            stop.due = INFINITY
            if mission.mode != Mode.TR and _news(mission, f"revocation {number}"):
                state.send(mission, 18, NID_EM=number, topic=f"revocation {number}")
        elif state.now >= stop.due:
            stop.due = state.now + REPETITION_WAIT
            place = mission.place
            if stop.at is None or place is None:
                state.send(mission, 16, NID_EM=number)
                continue
            distance = min(max(round(stop.at - place.lrbg.at), 0), LONGEST)
            where: dict[str, Any] = {"Q_SCALE": 1, "Q_DIR": int(place.lrbg.nominal)}
            where |= {"D_REF": 0} if mission.version >= "2" else {}
            state.send(mission, 15, NID_EM=number, D_EMERGENCYSTOP=distance, **where)


def _news(mission: Mission, topic: str, value: object = True) -> bool:
    """Whether the train is yet to be told this. It then counts as told."""
    known, mission.told[topic] = mission.told.get(topic), value
    return known != value


def _contact(centre: Centre) -> dict[str, Any]:
    """As packets 42 and 131 name an RBC."""
    nid_c, nid_rbc = parts(centre.identity)
    phone = centre.phone or "short number"
    return {"NID_C": nid_c, "NID_RBC": nid_rbc, "NID_RADIO": phone, "Q_SLEEPSESSION": 0}


def _authorise(state: State, mission: Mission) -> None:
    starting = mission.mode in _STARTING and mission.started
    if not (starting or mission.mode in _RUNNING) or mission.engine in state.arriving:
        return
    if mission.leaving and (mission.leaving.announced or mission.leaving.taken_over):
        return
    place = mission.place
    route = place and best_route(state, mission, place)
    if route and route.end.at == mission.overridden and not mission.started:
        return
    if not place or not route:
        if mission.started and _news(mission, "staff responsible"):
            state.send(mission, 2, Q_SCALE=1, D_SR=FAR, topic="staff responsible")
        return
    in_level_2 = mission.level is not None and mission.level.by_radio
    transition = _next_transition(state, place, route, in_level_2)
    if not in_level_2 and not transition:
        return
    order = [level_order(transition, place.lrbg)] if transition else []
    if _news(mission, "authority", route.end.at):
        if route.end.name:
            state.events.append(RouteSet(route.end.name))
        packets = route.packets(place.lrbg, mission.version) + ([] if in_level_2 else order)
        state.send(mission, 3, *packets, topic="authority")
    if in_level_2 and transition and _news(mission, "level", transition.at):
        state.send(mission, 24, *order, topic="level")
    _arrange_handover(state, mission, place, route)
    leaving = mission.leaving
    if leaving and leaving.route and _news(mission, "handover", leaving.area.start):
        state.send(mission, 24, _handover_order(leaving.area, place), topic="handover")


def _next_transition(
    state: State, place: Place, route: Route, in_level_2: bool
) -> Transition | None:
    """The way into or out of level 2, if the route covers it and the next RBC has no time to."""
    area = _area_of(state, place)
    end = min(route.end.at, area.end + _LEFT_TO_NEIGHBOUR if area else INFINITY)
    ahead = (each for each in state.line.transitions if place.front < each.at <= end)
    return next((each for each in ahead if each.levels[0].by_radio != in_level_2), None)


def _handover_order(area: Area, place: Place) -> Packet:
    direction, distance = int(place.lrbg.nominal), round(area.start - place.lrbg.at)
    return Packet(131, Q_DIR=direction, Q_SCALE=1, D_RBCTR=distance, **_contact(area.centre))


def best_route(state: State, mission: Mission, place: Place) -> Route | None:
    """The RBC's own part, and beyond an open border what the neighbour has offered."""
    own = _own_route(state, mission, place)
    beyond = mission.leaving and mission.leaving.route
    if own and beyond and _is_open_border(state, mission, own):
        joined = own.joined(beyond)
        return joined if joined.fits(place.lrbg.at) else own
    return own


def _own_route(state: State, mission: Mission, place: Place) -> Route | None:
    """To the last signal within reach, or else the next; never past one at stop."""
    line, origin = state.line, place.lrbg.at
    area = mission.area = mission.area or _area_of(state, place)
    if area is None or place.front < origin:
        return None
    signals = [each for each in line.signals if place.least <= each.at < area.end]
    signals += [handover.border_signal(state, area)] if line.after(area) else []
    ends = [*ends_ahead((each for each in signals if each.at > origin), state.at_stop)]
    near = [each for each in ends if each.at <= place.front + state.centre.reach] or ends[:1]
    routes = (route_to(line, origin, end) for end in reversed(near))
    return next((route for route in routes if route.fits(origin)), None)


def _area_of(state: State, place: Place) -> Area | None:
    area = next((each for each in state.line.areas if place.front < each.end), None)
    return area if area and area.centre.identity == state.centre.identity else None


def _is_open_border(state: State, mission: Mission, route: Route) -> bool:
    area = mission.area
    return bool(area and route.end.at >= area.end and route.end.name not in state.at_stop)


def _arrange_handover(state: State, mission: Mission, place: Place, route: Route) -> None:
    area, leaving = mission.area, mission.leaving
    onward = area and state.line.after(area)
    if not (area and onward and _is_open_border(state, mission, route)):
        handover.cancel(state, mission)
    elif leaving is None:
        settled = place.lrbg.at >= area.start  # 3.15.1.4.6
        if settled and mission.mode in (*WITH_AUTHORITY, Mode.SR):
            handover.pre_announce(state, mission, onward)
    elif leaving.wants_route and (own := _own_route(state, mission, place)):
        leaving.wants_route = False
        handover.request_route(state, mission, own)
