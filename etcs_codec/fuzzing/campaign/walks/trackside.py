"""We are the trackside, and give an on-board orders whose outcome the specification fixes.

The train stands or moves in steps of 100 m, and places lie halfway between, so that no confidence
interval decides. Only a conditional stop goes closer: its answer tells where the authority ends.
"""

from collections.abc import Callable
from random import Random
from typing import ClassVar

from etcs_codec.fuzzing.campaign.conversation import Conversation, Phase
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.walks import orders
from etcs_codec.fuzzing.campaign.walks.orders import Frame
from etcs_codec.fuzzing.campaign.walks.sender import Sender
from etcs_codec.fuzzing.campaign.walks.walk import PERIOD, Over
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import (
    BOTH,
    FAR,
    L0,
    L1,
    L2,
    NOMINAL,
    label,
    version_number,
)

_ENDS = (50, 150, 250, 450, 950, 1950, 6550, 40050)  # metres ahead
_TIMERS = (PERIOD // 2, 3 * PERIOD // 2, 5 * PERIOD // 2)
_MODES = ("SR", "OS", "PT", "UN", "SH")
_STUCK = 4  # actions in a mode that only the driver could leave


class TracksideWalk(Sender):
    ACTIONS: ClassVar = {
        "visit": 0.3,
        "authorise": 7,
        "stop_conditionally": 4,
        "stop": 0.7,
        "revoke": 2,
        "shorten": 2,
        "describe": 1,
        "restrict": 1,
        "ask_for_report": 1.5,
        "pass_group": 3,
        "link": 1.5,
        "order_level": 0.7,
        "order_session": 1,
        "announce_handover": 0.5,
        "set_national_values": 0.7,
        "answer": 2,
        "garble": 2,
        "leap": 0.3,
        "drive": 2,
        "move": 4,
        "wait": 3,
        "reconnect": 0.5,
    }

    def __init__(self, talk: Conversation, chance: Random, admit: Callable[[Case], bool]) -> None:
        super().__init__(talk, chance, admit)
        self._announced: list[tuple[float, int, bool]] = []  # the odometer, group and orientation
        self._stops: list[int] = []
        self._stuck = 0

    def begin(self, ways: Ways, state: str) -> None:
        if self._is_timed:
            cycles = {"T_MAR": 255, "T_TIMEOUTRQST": 1023, "T_CYCRQST": self.one_of(10, 20, 255)}
            self._send(24, "request parameters", Packet(57, Q_DIR=BOTH, **cycles))
        if state == "session" and self.happens(0.6):
            self._acknowledge_data()
        elif self.happens(0.25):
            self._enter(self.one_of(*_MODES))

    def recover(self) -> None:
        """Half of the time, so that the modes on the way get their share of the orders."""
        obu = self._obu
        if self.talk.phase is not Phase.OPEN:
            self._call_again()
        elif self.happens(0.5):
            return
        elif obu.request and self.call("driver_action", "acknowledge"):
            self._stuck = 0
        elif obu.mode == "PT":
            self._send(6, "")
            self.revoke()
            self.call("driver_action", "start")
        elif obu.mode == "SH":
            self._send(24, "end the session", orders.contact(42, BOTH, self._rbc, Q_RBC=0))
        elif obu.mode == "SB" and self.happens(0.5):
            self._acknowledge_data()
        elif obu.level != "2" and obu.mode != "TR":
            frame = self._frame(is_plain=True)
            self._send(24, "back to level 2", orders.level_order(frame, L2, None), frame=frame)
        elif obu.mode not in ("FS", "OS", "SB", "SR"):
            self._stuck += 1
            if self._stuck > _STUCK:
                raise Over

    def interrupt(self, step: Step) -> None:
        """Or the RBC gives its order a second time."""
        self.one_of(super().interrupt, self.repeat)(step)

    def visit(self) -> None:
        """Each order in each mode in turn, and then on to a fresh target."""
        actions = (self.stop, self.authorise, self.stop_conditionally, self.shorten, self.answer)
        turn = self.turn or self.chance.randrange(len(actions) * len(_MODES))
        self._enter(_MODES[turn % len(_MODES)])
        if self.happens(0.3):
            self._stop_at(950, is_plain=True)
        actions[turn // len(_MODES) % len(actions)]()
        if self.turn:
            raise Over

    def authorise(self) -> None:
        frame, end = self._frame(oddness=0.12), self.one_of(*_ENDS)
        number, values, words = 3, {}, [f"to {end} m ahead"]
        if self.version >= "2" and self.happens(0.25):
            shift = self.one_of(-200, -10, 10 * int(max(frame.run, 0) // 20))
            scale = self.one_of(0, 1, 2)
            signed = shift if self._groups.get(frame.group, (0, NOMINAL))[1] else -shift
            number, values = 33, {"Q_SCALE": scale, "D_REF": round(signed / orders.STEPS[scale])}
            frame = frame._replace(run=frame.run - shift)
        beyond = self.one_of(0, 0, 30, 200)
        timer = self.one_of(*_TIMERS) if self._is_timed and self.happens(0.4) else None
        words += [f"danger point or overlap {beyond} m"] * bool(beyond)
        words += [f"a section timer of {timer} s"] * bool(timer)
        others = []
        for name, profile in ("gradient", orders.gradients), ("speed", orders.speeds):
            reach = end + beyond + self.one_of(*[10, 100, 500] * 4, -20)
            if self.happens(0.9):
                others.append(profile(frame, reach))
                words += [f"{name} profile short"] * (reach < end + beyond)
            else:
                words.append(f"no {name} profile")
        if self.happens(0.15):
            mode = self.one_of(0, 0, 0, 1, 2 * (self.version >= "2"))
            start = self.one_of(-frame.run, 50, 150) if end > 150 else -frame.run
            others.append(orders.mode_profile(frame, mode, start, min(end, 350), self.version))
            words.append(f"M_MAMODE {mode} from {start:g} m")
        if self.happens(0.2):
            others.append(self._linking(frame))
        if self.happens(0.2):
            others.append(orders.restriction(frame, self.identifier(127) + 127, 50))
        packets = orders.authority(frame, end, beyond, timer), *self.shuffled(others)
        self._send(number, ", ".join(words), *packets, frame=frame, **values)
        if timer and self.talk.phase is Phase.OPEN and self.happens(0.5):
            self.call("elapse", timer + self.one_of(PERIOD, PERIOD, -PERIOD) // 2 or PERIOD)
        if self.happens(0.5):
            self._find_end()

    def stop_conditionally(self) -> None:
        report = self._reference.report
        doubt = (report.over_reading or 0) if report else 0
        near = (-doubt - 3, -doubt + 3, -doubt / 2, 3)
        self._stop_at(self.one_of(-50, *_ENDS[:6], *_ENDS[:4], *near))

    def stop(self) -> None:
        number = self._stops[-1] if self._stops and self.happens(0.4) else self.identifier(16)
        self._stops.append(number)
        self._send(16, f"stop {number}", NID_EM=number)

    def revoke(self) -> None:
        is_own = self._stops and self.happens(0.8)
        number = self.chance.choice(self._stops) if is_own else self.identifier(16)
        self._stops = [each for each in self._stops if each != number]
        self._send(18, f"revoke stop {number}", NID_EM=number)
        if self.happens(0.4):
            self.authorise()

    def shorten(self) -> None:
        """Only where no braking curve decides: well ahead of a train at rest, or behind it."""
        frame, now = self._frame(), self._obu.authority or 0
        ends = [each for each in _ENDS[1:] if each < now] + [-40] * (frame.run >= 40)
        if ends and not (self._reference.report and self._reference.report.speed):
            end = self.chance.choice(ends)
            self._send(9, f"to {end} m ahead", orders.authority(frame, end, 0, None), frame=frame)
            if self.happens(0.7):
                self._find_end()

    def describe(self) -> None:
        """No shorter than the authority, which would leave the train without a profile."""
        frame = self._frame()
        end = min((self._obu.authority or 0) + self.one_of(300, 1000, 5000), 100_000)
        packets = self.shuffled([orders.gradients(frame, end), orders.speeds(frame, end)])
        self._send(24, f"profiles to {end:g} m ahead", *packets[: self.one_of(1, 2)], frame=frame)

    def restrict(self) -> None:
        """Orders for one TSR, in any sequence: it is given, replaced, and revoked."""
        number = self.identifier(129) + 127
        for _ in range(self.one_of(1, 1, 3, 4)):
            frame = self._frame()
            if self.happens(0.6):
                packet = orders.restriction(frame, number, self.one_of(*_ENDS[:5]))
            else:
                packet = Packet(66, Q_DIR=frame.direction, NID_TSR=min(number, 254))
            self._send(24, f"P{packet.NID_PACKET} for TSR {number}", packet, frame=frame)

    def ask_for_report(self) -> None:
        frame, when = self._frame(), self.one_of(0, 0, 1, 2)
        cycle = self.one_of(255, 10, 20) if self._is_timed else 255
        packet = orders.report_parameters(frame, when, cycle, self.one_of(None, 50, 150))
        self._send(24, f"P58 with M_LOC {when}, T_CYCLOC {cycle}", packet, frame=frame)

    def link(self) -> None:
        frame = self._frame()
        self._send(24, "linking", self._linking(frame), frame=frame)
        if self.talk.phase is Phase.OPEN and self.happens(0.7):
            self.pass_group()

    def pass_group(self) -> None:
        """The one that linking announces, its namesake in another country, or a new one."""
        group, nominal, linked = self._new_group(), self.happens(0.7), self.happens(0.8)
        if self._announced and self.happens(0.8):
            _, group, nominal = self._announced.pop(0)
            group = self._abroad(group) if self.happens(0.15) else group
            nominal, linked = nominal != self.happens(0.1), True
        direction = self.one_of(int(nominal), int(nominal), BOTH, int(not nominal))
        frame, packets = Frame(group, 0, direction, self.chance), []
        if self.happens(0.3):
            packets = [
                self.one_of(
                    orders.level_order(frame, self.one_of(L0, L1, L2), self.one_of(None, 50)),
                    orders.contact(42, direction, self._some_rbc(), Q_RBC=0),
                    orders.restriction(frame, self.identifier(127), 50),
                    Packet(137, Q_DIR=direction, Q_SRSTOP=self.one_of(0, 1)),
                    Packet(132, Q_DIR=direction, Q_ASPECT=self.one_of(0, 1)),
                )
            ]
        self._pass(group, nominal, linked, packets)
        if self.talk.phase is Phase.OPEN and (group not in self._groups or self.happens(0.2)):
            frame = self._frame(is_plain=True)
            self._send(24, "report now", orders.report_parameters(frame, 0, 255, None), frame=frame)

    def order_level(self) -> None:
        frame, level = self._frame(), self.one_of(L0, L1, L2)
        at = self.one_of(None, 50, 150, 950)
        words = f"M_LEVELTR {level} {'now' if at is None else f'{at} m ahead'}"
        self._send(24, words, orders.level_order(frame, level, at), frame=frame)

    def order_session(self) -> None:
        frame, rbc, opens = self._frame(), self._some_rbc(), self.happens(0.3)
        packet = orders.contact(42, frame.direction, rbc, Q_RBC=int(opens))
        words = f"{'open' if opens else 'end'} the session with RBC {label(rbc)}"
        self._send(24, words, packet, frame=frame)

    def announce_handover(self) -> None:
        frame, rbc = self._frame(), self._rbc + self.one_of(0, 1, 1, 2)
        header, (distance,) = frame.scaled(self.one_of(*_ENDS[4:7]))
        packet = orders.contact(131, header.pop("Q_DIR"), rbc, **header, D_RBCTR=distance)
        self._send(24, f"handover to RBC {label(rbc)}", packet, frame=frame)

    def set_national_values(self) -> None:
        frame, silence = self._frame(), self.one_of(255, *_TIMERS) if self._is_timed else 255
        values = {"T_NVCONTACT": silence, "M_NVCONTACT": self.one_of(0, 1, 2)}
        packet = orders.national_values(frame, self.version, **values)
        self._send(24, f"national values with {values}", packet, frame=frame)
        if silence in _TIMERS and self.happens(0.6):
            self._keep_silent(silence)

    def answer(self) -> None:
        """To a request that the train has made, made earlier, or never made."""
        number = self.one_of(2, 6, 8, 8, 27, 28, 28)
        refers = self.one_of(129 if number == 8 else 130, 157)
        scale = self.one_of(0, 1, 2)
        distance = self.one_of(FAR, round(150 / orders.STEPS[scale]))
        words = f"referring to message {refers}" if number > 6 else ""
        refers_to = refers if number > 6 else None
        self._send(number, words, refers=refers_to, Q_SCALE=scale, D_SR=distance)

    def garble(self) -> None:
        """An order that must be rejected whole. What follows shows whether it was."""
        self._garbles = True
        try:
            self.one_of(self.authorise, self.authorise, self.revoke, self.stop, self.shorten)()
        finally:
            self._garbles = False

    def leap(self) -> None:
        """To just before a power of two, or in two leaps to where T_TRAIN wraps round."""
        if self._is_timed:
            return
        bits = self.one_of(24, 31, 32, self.chance.randint(17, 30))
        for edge in (31, 32) if bits == 32 else (bits,):
            if self.talk.stamps.now < (clock := (1 << edge) - 3):
                step = self._step(24, f"T_TRAIN just before 2^{edge}", M_ACK=1)
                self.say(step._replace(clock=clock))

    def drive(self) -> None:
        mode = self._obu.mode
        wishes = {"SB": ("train data", "start", "shunting"), "SH": ("exit shunting",)}
        action = self.one_of("acknowledge", *wishes.get(mode, ("start", "shunting", "override")))
        if self._reference.report and self._reference.report.speed:
            self.call("elapse", PERIOD)
        if self.call("driver_action", action) and action == "shunting" and self.happens(0.8):
            self._send(self.one_of(27, 28, 28), "", refers=130)

    def move(self) -> None:
        if self._obu.mode in ("FS", "OS", "LS", "SR") and self.call("move", 100, PERIOD):
            due = self._announced and self._announced[0][0] <= self._reference.odometer
            if self.talk.phase is Phase.OPEN and self.happens(0.8 if due else 0.2):
                self.pass_group()

    def _enter(self, mode: str) -> None:
        """By the shortest way, as far as the target has a driver who can be directed."""
        frame = self._frame(is_plain=True)
        if mode == "SR" and not self.call("driver_action", "override"):
            self._send(2, "", Q_SCALE=1, D_SR=FAR)
        elif mode == "PT":
            self.stop()
        elif mode == "UN":
            self._send(24, "level 0 now", orders.level_order(frame, L0, None), frame=frame)
        elif mode != "SR":
            area = orders.mode_profile(
                frame, ("OS", "SH").index(mode), -frame.run, 350, self.version
            )
            track = orders.gradients(frame, 1000), orders.speeds(frame, 1000)
            packets = orders.authority(frame, 450, 0, None), *track, area
            self._send(3, f"to 450 m ahead, in {mode}", *packets, frame=frame)
        if self._obu.request:
            self.call("driver_action", "acknowledge")

    def _keep_silent(self, seconds: int) -> None:
        """Until a timer has just run out. A new connection on the way must not restart it."""
        for _ in range(seconds // PERIOD + 1):
            if self.talk.phase is Phase.OPEN and self.happens(0.4):
                self.reconnect()
            self.call("elapse", PERIOD)

    def _find_end(self) -> None:
        """A stop just beyond the end of authority must leave it, and one just short move it."""
        end = self._obu.authority
        for offset in (20, -20)[: self.one_of(1, 2)] if end and 100 < end < 30000 else (0,):
            if self.talk.phase is Phase.OPEN:
                self._stop_at((end or 0) + offset if offset else 1950, is_plain=True)
                self._send(18, f"revoke stop {self._stops[-1]}", NID_EM=self._stops.pop())

    def _stop_at(self, place: float, is_plain: bool = False) -> None:
        frame, number = self._frame(is_plain), self.identifier(16)
        if (
            abs(place - (self._obu.authority or FAR)) < 10
        ):  # at the very end, either answer is right
            place += 20
        shift = self.one_of(0, 0, 0, -100) if self.version >= "2" else 0
        header, (distance,) = frame._replace(run=frame.run - shift).scaled(place)
        if header["Q_SCALE"] == 2 and abs(place) < 50:
            header["Q_SCALE"], distance = 1, max(round(frame.run - shift + place), 0)
        signed = shift if self._groups.get(frame.group, (0, NOMINAL))[1] else -shift
        values = {"D_REF": round(signed / orders.STEPS[header["Q_SCALE"]]), **header}
        self._stops.append(number)
        words = f"stop {number} at {place:g} m ahead, Q_SCALE {header['Q_SCALE']}"
        self._send(15, words, frame=frame, NID_EM=number, D_EMERGENCYSTOP=distance, **values)

    def _linking(self, frame: Frame) -> Packet:
        first = self.one_of(0, 0, 100, 200)
        links = [(first + 100.0 * n, self._new_group(), self.happens(0.7)) for n in range(3)]
        self._announced = [(self._reference.odometer + at, name, way) for at, name, way in links]
        return orders.linking(frame, links, self.one_of(0, 1, 2, 2))

    def _call_again(self) -> None:
        """The session ends, and a balise orders the next."""
        if self.talk.phase is Phase.ENDED and self.happens(0.5):  # its request is left unanswered
            if self.one_of(True, False):
                self.reconnect()
            else:
                self.call("elapse", PERIOD)
        if self.talk.phase is Phase.ENDED:
            self._send(39, "", M_ACK=0)
        if self.talk.phase is not Phase.CONNECTED:
            self._pass(
                self._new_group(), True, False, [orders.contact(42, BOTH, self._rbc, Q_RBC=1)]
            )
        if self.talk.phase is not Phase.CONNECTED:
            raise Over
        version = self._step(32, "", M_ACK=0, M_VERSION=version_number(self.version))
        self.say(version._replace(expects=(159,)))
        self._acknowledge_data()

    def _acknowledge_data(self) -> None:
        """Rightly, with the time stamp of another message, or not at all; then an authority."""
        if refers := self.one_of(129, 129, 157, 159, None):
            self._send(8, f"referring to message {refers}", refers=refers)
        self.authorise()
