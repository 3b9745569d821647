"""Messages from trains (3.5, 3.6.5, 3.16.3, 5.4, 5.5)."""

from typing import Any

from etcs_codec.codec.kinds import layout_for
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation.rule import Violation
from etcs_codec.language.versions import FALL_BACKS
from etcs_codec.session import reception, reception_rules
from etcs_codec.session.notices import MessageRejected
from etcs_codec.session.obu.parts.reporting import START_SELECTED, TRACK_DELETED
from etcs_codec.session.rbc import handover
from etcs_codec.session.rbc.state import Mission, Place, State
from etcs_codec.supervision.terms import BOTH, FAR, INFINITY, WITH_AUTHORITY, Level, Mode, metres

MOST_TRAINS = 4096
_HEADER_BYTES = 10
_BEFORE_SESSION = (154, 155, 156, 159)


def engine_of(data: bytes) -> int:
    """NID_ENGINE, which tells in which version to read the rest."""
    return int.from_bytes(data[6:_HEADER_BYTES]) >> 6 & 0xFFFFFF


def receive(state: State, peer: str, data: bytes) -> Mission | None:
    """Returns the mission that the message was for, if it goes on."""
    engine = engine_of(data)
    mission = state.missions.get(engine)
    message, fault, slips = _read(state, mission, data)
    if message and (other := reception.other_engine(peer, message)):
        is_anothers = data[0] != 155 and mission and mission.peer != peer
        if state.reception.tolerant and not is_anothers:
            slips += other
        else:
            fault = other[0].violation
    if message and not fault:
        fault = _out_of_place(mission, message)
    if fault:
        state.events.append(MessageRejected(peer, data, fault, clause="3.16.3"))
        return None
    assert message
    state.events += state.reception.report(peer, data, slips)
    if message.NID_MESSAGE == 155:
        return _initiate(state, peer, message)
    assert mission
    mission.peer, mission.lost_at = peer, None
    mission.stamp, mission.heard_at = message.T_TRAIN, state.now
    for packet in message.packets:
        _take_packet(state, mission, packet)
    _take_message(state, mission, message)
    return state.missions.get(engine)


def _read(state: State, mission: Mission | None, data: bytes) -> reception.Reading:
    version = mission.version if mission else state.centre.version
    if data[:1] == bytes([159]) and (older := f"{version}/2.0") in FALL_BACKS:
        reading = state.reception.read(data, older)  # phone numbers stop at 2.0 (6.5.2.3.3.3)
        if reading.message and any(each.NID_PACKET == 3 for each in reading.message.packets):
            return reading
    return state.reception.read(data, version)


def _out_of_place(mission: Mission | None, message: Message) -> Violation | None:
    if message.NID_MESSAGE == 155:
        return None
    if mission is None or not (mission.established or message.NID_MESSAGE in _BEFORE_SESSION):
        return Violation(reception_rules.NO_SESSION, "", "no session is established")
    return reception.fault_of_stamp(message, mission.stamp)


def _initiate(state: State, peer: str, message: Message) -> Mission | None:
    for other in list(state.missions.values()):
        if other.peer == peer or other.engine == message.NID_ENGINE:
            end(state, other)
    if len(state.missions) >= MOST_TRAINS:
        state.notice(f"rejected: {peer}, as {MOST_TRAINS} trains are in session")
        return None
    version = state.centre.version
    mission = Mission(message.NID_ENGINE, peer, version, message.T_TRAIN, state.now)
    state.missions[mission.engine] = mission
    return mission


def end(state: State, mission: Mission) -> None:
    handover.cancel(state, mission)
    del state.missions[mission.engine]


def _take_packet(state: State, mission: Mission, packet: Any) -> None:
    match packet.NID_PACKET:
        case 0 | 1:
            _take_position(state, mission, packet)
        case 2 | 3 if not mission.established:
            highest = "2.0" if packet.NID_PACKET == 3 else layout_for(max(packet.M_VERSION))
            if (pair := f"{mission.version}/{highest}") in FALL_BACKS:
                mission.version = pair
        case 4:
            state.notice(f"{mission.peer} reports error {packet.M_ERROR}", "3.16.4")
        case 5:
            mission.running_number = packet
        case 11:
            mission.data = packet


def _take_position(state: State, mission: Mission, report: Any) -> None:
    level = Level(report.M_LEVEL, vars(report).get("NID_NTC"))
    link = state.line.links.get(report.NID_LRBG)
    along = link and int(link.nominal)  # what the report calls the running direction
    if link and report.NID_PACKET == 1:
        previous = state.line.links.get(report.NID_PRVLRBG)
        along = int(previous.at < link.at) if previous else BOTH
    mission.lrbg, had_place, mission.place = report.NID_LRBG, mission.place, None
    distances = (report.D_LRBG, report.L_DOUBTOVER, report.L_DOUBTUNDER)
    if link and report.Q_DIRLRBG == along != BOTH and FAR not in distances:
        run, over, under = (metres(report, each) for each in distances)
        front = link.at + (run if along == report.Q_DLRBG else -run)
        mission.place = Place(link, front - over, front, front + under)
        if report.NID_PACKET == 1:  # 3.4.2.3.3.6
            state.send(mission, 45, Q_ORIENTATION=int(link.nominal == along))
    if mission.mode != report.M_MODE:
        mission.forget("trip exit")
        mission.overridden = mission.told.get("authority") if report.M_MODE == Mode.SR else None
        if report.M_MODE not in WITH_AUTHORITY:
            mission.forget("authority", "level", "staff responsible")
            handover.cancel(state, mission)
        mission.started = False
    new_group = had_place is None or had_place.lrbg is not link
    mission.review |= (report.M_MODE, level) != (mission.mode, mission.level) or (
        new_group and not _is_authorised(mission)
    )
    mission.left_level_2 = not level.by_radio and (
        mission.left_level_2 or bool(mission.level and mission.level.by_radio)
    )
    mission.mode, mission.level = report.M_MODE, level
    mission.finished |= report.M_MODE == Mode.SH or (
        mission.left_level_2 and _has_left(state, mission)
    )
    handover.follow(state, mission)


def _is_authorised(mission: Mission) -> bool:
    """As far as can be, until it asks for more: at a border a handover may still be due."""
    end, area = mission.told.get("authority"), mission.area
    return end is not None and not (area and end == area.end and not mission.leaving)


def _has_left(state: State, mission: Mission) -> bool:
    """Whether the whole train is beyond the border of level 2 (5.10.3.10.4)."""
    if not mission.place or not mission.data:
        return True
    rear = mission.place.least - mission.data.L_TRAIN
    return not any(rear < each.at <= mission.place.most for each in state.line.transitions)


def _take_message(state: State, mission: Mission, message: Message) -> None:
    match message.NID_MESSAGE:
        case 159:
            mission.established = True
            if mission.version in ("2.3", "3.0"):
                state.send(mission, 38)
        case 154:
            mission.finished = True
            state.notice(f"{mission.peer} supports no compatible version", "3.5.3.7")
        case 156:
            state.send(mission, 39)
            end(state, mission)
        case 157 | 129:
            if message.NID_MESSAGE == 157 and not mission.place:
                state.send(mission, 41)
            if any(packet.NID_PACKET == 11 for packet in message.packets):
                state.send(mission, 8, T_TRAIN_REF=message.T_TRAIN)
                mission.forget("authority")
                mission.review = True
        case 147 if stop := mission.stops.get(message.NID_EM):
            stop.due = INFINITY
        case 132:
            _take_request(mission, message)
        case 130:
            state.send(mission, 28, T_TRAIN_REF=message.T_TRAIN)
        case 137 | 138 if mission.proposal:
            signal, route, _ = mission.proposal
            mission.proposal, mission.review = None, True
            if message.NID_MESSAGE == 137:
                mission.told["authority"] = route.end.at
            else:
                state.at_stop.discard(signal)
        case 146:
            _, topic = mission.unacknowledged.pop(message.T_TRAIN_REF, (0, ""))
            if topic.startswith("revocation"):
                _take_revocation(mission, topic)
        case 150:
            mission.finished = True


def _take_revocation(mission: Mission, topic: str) -> None:
    """A train that was tripped meanwhile has rejected it, and the stop has cut what it was told."""
    mission.forget(topic, "authority", "handover")
    if mission.mode != Mode.TR:
        mission.stops.pop(int(topic.split()[1]), None)
    mission.review = True


def _take_request(mission: Mission, message: Message) -> None:
    """Version 1 gives no reason but deleted track description (6.6.3.4.1.4)."""
    reasons = vars(message).get(
        "Q_MARQSTREASON", TRACK_DELETED * vars(message).get("Q_TRACKDEL", 0)
    )
    mission.started |= mission.mode in (Mode.SB, Mode.PT, Mode.SR)
    if mission.started or reasons & (START_SELECTED | TRACK_DELETED):
        mission.forget("authority", "handover", "staff responsible")
    if mission.leaving:
        mission.leaving.wants_route = True
    mission.review = True
