"""Both sides of a handover between RBCs (SUBSET-026 3.15.1, SUBSET-039 4.5)."""

from etcs_codec.codec.message import Message
from etcs_codec.codec.reading import attempt
from etcs_codec.codec.validation import first_fault
from etcs_codec.codec.validation.messages import MESSAGE_LENGTH
from etcs_codec.codec.validation.rule import Violation
from etcs_codec.session.line import Area, Centre, Signal
from etcs_codec.session.notices import MessageRejected
from etcs_codec.session.radio import rbc_name, ticks_after
from etcs_codec.session.rbc.route import (
    LONGEST,
    MOST_LINKS,
    ROOM,
    Route,
    ends_ahead,
    read_route,
    route_to,
)
from etcs_codec.session.rbc.state import Arriving, Leaving, Mission, State
from etcs_codec.session.train import train_data_for
from etcs_codec.supervision.terms import identity

_CREATED, _EXTENDED, _SHORTENED = 1, 2, 3  # Q_RRIMACHANGE
_MOST_ARRIVALS = 1024
# Message 202 on each count of `Route.size`.
_ROOM_LEFT = ("N_REMAINSPEEDCHANGE", "N_REMAINGRADIENTCHANGE", "N_REMAINTSR", "N_REMAINMODEPROFILE")


def pre_announce(state: State, mission: Mission, area: Area) -> None:
    assert mission.data
    version, number = state.version_with(area.centre), mission.running_number
    digits = number.NID_OPERATIONAL if number else vars(mission.data).get("NID_OPERATIONAL", "0")
    packets = [train_data_for(version, mission.data, digits)]
    packets += [number] if number and version >= "2" else []
    stamp = state.tell(area.centre, 201, mission.engine, area, *packets, M_MODE=mission.mode)
    mission.leaving = Leaving(area, stamp)


def request_route(state: State, mission: Mission, own: Route) -> None:
    """With the room that the own part of the route leaves in a message."""
    leaving, place = mission.leaving, mission.place
    assert leaving and place
    version = state.version_with(leaving.area.centre)
    reach = min(place.front + state.centre.reach, place.lrbg.at + LONGEST) - leaving.area.start
    room = {name: most - used for name, most, used in zip(_ROOM_LEFT, ROOM, own.size, strict=True)}
    later = dict.fromkeys(("N_REMAINLX", "N_REMAINPLATFORM", "N_REMAINPBD", "Q_REMAINCURRENT"), 0)
    state.tell(
        leaving.area.centre,
        202,
        mission.engine,
        leaving.area,
        D_REMAINDISTANCE=int(min(max(reach, 0), LONGEST)),
        N_REMAINEOAINTERVALS=31,
        Q_ADDRESTRICTIONS=1,
        N_REMAINLINKEDBG=max(MOST_LINKS - len(own.links), 0),
        N_REMAINMASECTION=1,
        N_REMAINTRACKCONDITION=0,
        N_REMAINASP=0,
        Q_REMAINAXLELOAD=0,
        Q_REMAINLOADINGGAUGE=0,
        Q_REMAINTRACTION=0,
        Q_REMAINLEVELTRANSITION=0,
        Q_REMAINTRACTIONSYSTEMCHANGE=0,
        **room,
        **(later if version >= "2" else {}),
    )


def cancel(state: State, mission: Mission) -> None:
    """3.15.1.2.9."""
    leaving, mission.leaving = mission.leaving, None
    mission.forget("handover")
    if leaving and not leaving.announced:
        state.tell(leaving.area.centre, 204, mission.engine, leaving.area)


def follow(state: State, mission: Mission) -> None:
    """What a position report means for a handover (3.15.1.2.6, 3.15.1.2.7, 3.15.1.4.2)."""
    place, leaving, arriving = mission.place, mission.leaving, state.arriving.get(mission.engine)
    if place is None:
        return
    if arriving and place.most >= arriving.area.start:
        del state.arriving[mission.engine]
        state.tell(arriving.neighbour, 222, mission.engine, arriving.area)
        mission.area, mission.review = arriving.area, True
        mission.told["authority"] = arriving.route and arriving.route.end.at
    if leaving and leaving.route and place.most >= leaving.area.start:
        if not leaving.announced:
            leaving.announced = True
            state.tell(leaving.area.centre, 203, mission.engine, leaving.area)
        length = mission.data.L_TRAIN if mission.data else 0
        mission.finished |= place.least - length >= leaving.area.start


def offer_route(
    state: State, engine: int, arriving: Arriving, asked: Message | None = None
) -> None:
    """The longest route within the last request, if it is news (3.15.1.4.1, 3.15.1.4.5)."""
    if asked:
        arriving.reach = asked.D_REMAINDISTANCE
        limits = zip(_ROOM_LEFT, ROOM, strict=True)
        arriving.room = tuple(min(vars(asked).get(name, most), most) for name, most in limits)
    if arriving.reach is None:
        return
    area, line, earlier = arriving.area, state.line, arriving.route
    limit = min(area.start + arriving.reach, area.end)
    signals = (each for each in line.signals if area.start < each.at <= limit)
    routes = (
        route_to(line, area.start, end) for end in reversed([*ends_ahead(signals, state.at_stop)])
    )
    route = next((each for each in routes if each.fits(area.start, arriving.room)), None)
    if route is None or (earlier and earlier.end == route.end):
        return
    change = _CREATED if not earlier else _EXTENDED if route.end.at > earlier.end.at else _SHORTENED
    arriving.route = route
    assert area.border is not None
    packets = route.packets(line.links[area.border], state.version_with(arriving.neighbour))
    packets.sort(key=lambda packet: packet.NID_PACKET not in (15, 21, 27))
    state.tell(arriving.neighbour, 221, engine, area, *packets, Q_RRIMACHANGE=change, Q_MATIMER=0)


def receive(state: State, neighbour: Centre, data: bytes) -> None:
    message = attempt(data, "handover", state.version_with(neighbour))
    fault = first_fault(message) if message else Violation(MESSAGE_LENGTH, "", "it does not decode")
    if fault:
        peer = rbc_name(neighbour.identity)
        state.events.append(MessageRejected(peer, data, fault, clause="3.15.1.5.2"))
        return
    assert message
    if message.NID_NRBCMESSAGE == 223:
        return
    engine, border = message.NID_ENGINE, identity(message.border.NID_C, message.border.NID_BG)
    area = next((each for each in state.line.areas if each.border == border), None)
    if area is None:
        state.notice(
            f"rejected: {rbc_name(neighbour.identity)} names no border", "SUBSET-039 4.3.1.1"
        )
        return
    if message.NID_NRBCMESSAGE == 205:
        state.unanswered.pop(message.T_RBCACK, None)
    if message.M_ACK:
        state.tell(neighbour, 205, engine, area, T_RBCACK=message.T_RBC)
    if area.centre.identity == state.centre.identity:
        _as_accepting(state, neighbour, area, message)
    elif (
        (mission := state.missions.get(engine)) and mission.leaving and mission.leaving.area == area
    ):
        _as_handing_over(state, mission, mission.leaving, message)


def _as_accepting(state: State, neighbour: Centre, area: Area, message: Message) -> None:
    number, engine = message.NID_NRBCMESSAGE, message.NID_ENGINE
    if number == 201 and len(state.arriving) < _MOST_ARRIVALS:
        known = state.arriving.get(engine)
        if not known or known.area != area or ticks_after(message.T_RBC, known.stamp) > 0:
            state.arriving[engine] = Arriving(area, neighbour, message.T_RBC)
    elif number == 202 and engine in state.arriving:
        offer_route(state, engine, state.arriving[engine], message)
    elif number == 204 and state.arriving.pop(engine, None) and engine in state.missions:
        state.missions[engine].finished = True  # 3.15.1.4.4


def _as_handing_over(state: State, mission: Mission, leaving: Leaving, message: Message) -> None:
    number = message.NID_NRBCMESSAGE
    if number == 205 and leaving.stamp == message.T_RBCACK:
        leaving.wants_route = mission.review = True
    elif number == 221:
        assert leaving.area.border is not None
        if leaving.route_stamp is not None and ticks_after(message.T_RBC, leaving.route_stamp) <= 0:
            return  # a repetition, which a later route has overtaken
        leaving.route_stamp = message.T_RBC
        leaving.route = read_route(message.packets, state.line.links[leaving.area.border])
        mission.review = True
    elif number == 222:  # 3.15.1.2.8
        leaving.taken_over = True
    elif number == 204:
        leaving.route, mission.review = None, True


def border_signal(state: State, area: Area) -> Signal:
    """The end of an authority that stops at the end of `area`."""
    return next((each for each in state.line.signals if each.at == area.end), Signal("", area.end))
