"""Actions of the trackside and the driver on the track, reports, levels, sessions and modes."""

from etcs_codec.fuzzing.campaign.terms import Phase
from etcs_codec.fuzzing.campaign.walks import orders
from etcs_codec.fuzzing.campaign.walks.authorities import Authorities
from etcs_codec.fuzzing.campaign.walks.driving import NEAR, TIMERS
from etcs_codec.fuzzing.campaign.walks.walk import PERIOD, Over
from etcs_codec.schema.node import Node, Packet
from etcs_codec.supervision.terms import BOTH, FAR, L0, L1, L2, label, parts, version_number

_LEVELS = {"0": L0, "1": L1, "2": L2}


class Procedures(Authorities):
    """An action with arguments is sent plainly. One without draws them, and may be a misfit."""

    def describe(self) -> None:
        """No shorter than the authority. The next authority may rely on them."""
        frame = self._frame()
        end = min((self._obu.authority or 0) + self.one_of(300, 1000, 5000), 100_000)
        packets = self.shuffled(orders.profiles(frame, end))[: self.one_of(1, 2, 2)]
        self._send(24, f"profiles to {end:g} m ahead", *packets, frame=frame)
        if self.happens(0.5):
            self._extend(int(end) + self.one_of(-100, 100))

    def restrict(self, which: str = "") -> None:
        frame, number = self._frame(bool(which)), 127 + self.named(which, 128 + (not which))
        packet = orders.restriction(frame, number, start := self.one_of(*NEAR))
        self._send(24, f"TSR {number}", packet, frame=frame)
        self._watch((start + 300) * (not which))

    def lift(self, which: str) -> None:
        frame, number = self._frame(is_plain=True), 127 + self.named(which, 128)
        packet = Packet(66, Q_DIR=frame.direction, NID_TSR=number)
        self._send(24, f"revoke TSR {number}", packet, frame=frame)

    def cross(self, which: str = "", status: str = "") -> None:
        frame, number = self._frame(bool(which)), 127 + self.named(which, 128)
        status, start = status or self.one_of("open", "open", "protected"), self.one_of(*NEAR)
        packet = orders.crossing(frame, number, start, status == "open")
        self._send(24, f"{status} crossing {number} at {start} m", packet, frame=frame)
        self._watch(start)

    def cover(self, what: str) -> None:
        """A virtual balise cover, or a group that it may hide (3.15.9)."""
        marker = {"NID_VBCMK": self.named("this", 64)}
        order = {"Q_DIR": BOTH, "NID_C": parts(self._rbc)[0], **marker}
        order |= {"Q_VBCO": 1, "T_VBC": 1} if what == "set" else {"Q_VBCO": 0}
        self.pass_group(Packet(0, **marker) if what == "pass" else Packet(6, **order))

    def ask_for_report(self) -> None:
        frame, when = self._frame(), self.one_of(0, 1, 2)
        kind = self.each_of("report", "once", "time", "distance", "places", "places")
        cycle = self.one_of(10, 20, 45) if kind == "time" and self._is_timed else 255
        step = self.one_of(150, 250) if kind == "distance" else None
        places = sorted(self.chance.sample((150, 250, 350), self.one_of(1, 2))) * (kind == "places")
        packet = orders.report_parameters(frame, when, cycle, step, places)
        words = f"P58 with M_LOC {when}, T_CYCLOC {cycle}"
        words += f", every {step} m" * bool(step) + "".join(f", at {each} m" for each in places)
        self._send(24, words, packet, frame=frame)
        self._watch(*places, (step or 0) * 1.5, seconds=cycle * (cycle < 255))

    def link(self) -> None:
        frame = self._frame()
        self._send(24, "linking", self._linking(frame), frame=frame)
        if self._is_open and self._announced[0][0] <= self._model.odometer and self.happens(0.8):
            self.pass_group()

    def pass_order(self) -> None:
        frame, level, at = self._here(), self.one_of(L0, L1, L2), self.one_of(None, *NEAR[:2])
        stops = {
            "SR": Packet(137, Q_DIR=BOTH, Q_SRSTOP=self.one_of(0, 0, 1)),
            "SH": Packet(132, Q_DIR=BOTH, Q_ASPECT=self.one_of(0, 0, 1)),
        }
        packets = [
            orders.level_order(frame, level, at),
            Packet(
                46, Q_DIR=BOTH, levels=[Node(M_LEVELTR=n) for n in {level, self.one_of(L0, L2)}]
            ),
            orders.contact(42, BOTH, self._some_rbc(), Q_RBC=0),
            orders.handover(frame, self._rbc + 1, at or 0),
            orders.restriction(frame, self.identifier(127), 50),
            *stops.values(),
        ]
        packet = self.each_of("balise", *packets)
        packet = stops.get(self._obu.mode, packet) if self.happens(0.6) else packet
        for _ in range(1 + self._obu.override):  # the first may only end the override
            self.pass_group(packet)
        self._watch(at or 0)

    def order_level(self, level: str = "", place: str = "") -> None:
        frame, level = self._frame(bool(level)), level or self.one_of(*_LEVELS)
        place = place or self.one_of("now", *map(str, NEAR))
        at = None if place == "now" else int(place)
        packet = orders.level_order(frame, _LEVELS[level], at)
        self._send(24, f"level {level} {f'{at} m ahead' if at else place}", packet, frame=frame)
        self._watch(at or 0, (at or 0) + 300 * self.happens(0.3))  # or to where the rear is past

    def order_session(self, order: str = "", offset: str = "") -> None:
        frame, order = self._frame(bool(order)), order or self.one_of("open", "end", "end")
        rbc = self._rbc + int(offset) if offset else self._some_rbc()
        packet = orders.contact(42, frame.direction, rbc, Q_RBC=int(order == "open"))
        self._send(24, f"{order} the session with RBC {label(rbc)}", packet, frame=frame)

    def announce_handover(self, offset: str = "", place: str = "") -> None:
        frame, at = self._frame(bool(place)), int(place or self.one_of(*NEAR, 950))
        others = self._rbc + 1, self._rbc + 1, self._rbc + 2, self._abroad(self._rbc)  # 3.15.1.3.1
        rbc = self._rbc + int(offset) if offset else self.one_of(*others)
        words = f"handover to RBC {label(rbc)} at {at} m"
        self._send(24, words, orders.handover(frame, rbc, at), frame=frame)
        self._watch(at, at + 300 * self.happens(0.7))

    def supervise_link(self) -> None:
        silence, start = self.one_of(*TIMERS), self.one_of(None, None, *NEAR[:2])
        reaction = self.each_of("M_NVCONTACT", 0, 0, 1, 2)
        self._set_values(start, T_NVCONTACT=silence, M_NVCONTACT=reaction)
        if self.happens(0.4):
            self._send(24, "", lateness=0.7)
        self._watch(start or 0, seconds=silence)

    def override(self) -> None:
        """Towards the end of an authority, with limits that end the override before it or not."""
        if self.happens(0.7):
            distances = {"D_NVOVTRP": self.one_of(*NEAR, 450), "D_NVSTFF": self.one_of(250, FAR)}
            self._set_values(None, T_NVOVTRP=self.one_of(*TIMERS, 225, 225), **distances)
        if self._obu.mode == "FS":
            self.clear(str(self.one_of(*NEAR[:2], 450)))
        self.driver("override")
        self._watch(350, seconds=self.one_of(0, 0, 75))

    def shunt(self) -> None:
        """The driver asks, and the RBC answers or lets him wait."""
        self.driver("shunting")
        number = self.each_of("shunting", 0, 27, 28, 28, 28)
        if number:
            packets = self._listing(49) if number == 28 and self.happens(0.6) else []
            self._send(number, "", *packets, refers=130)
        self._watch(seconds=self.one_of(0, 15, 75))

    def answer(self, number: str = "", skip: str = "0") -> None:
        """To a request that the train has made, made earlier, or never made."""
        chosen = int(number or self.one_of(6, 8, 8, 27, 28, 28))
        request = 129 if chosen == 8 else 130
        refers = request if number else self.one_of(request, request, 157)
        words = f"referring to {'an earlier ' * int(skip)}message {refers}" * (chosen > 6)
        self._send(chosen, words, refers=refers if chosen > 6 else None, skip=int(skip))
        if not number and chosen != 28:
            self.clear("1450")

    def run_far(self) -> None:
        """Beyond what a finer Q_SCALE can report. The interval is then too wide for more."""
        self.clear("90050")
        for metres in (3300, 30000, 33000):
            self.call("move", metres, metres // 1000 * PERIOD)
            self._ask_where()
        raise Over

    def leap(self) -> None:
        """To just before a power of two, or in two leaps to where T_TRAIN wraps round."""
        bits = self.each_of("leap", 32, 32, 31, 24, 0) or self.chance.randint(17, 30)
        for edge in (31, 32) if bits == 32 else (bits,):
            if self._is_open and self.talk.stamps.now < (clock := (1 << edge) - 3):
                step = self._step(24, f"T_TRAIN just before 2^{edge}", M_ACK=1)
                self.say(step._replace(clock=clock))
        if self._is_timed:  # no clause says how timers take a stamp from the future
            for _ in range(4):
                self._send(24, "after the leap", lateness=0, M_ACK=1)
            raise Over

    def call_again(self) -> None:
        """The session ends, and a balise orders the next."""
        if self._is_open:
            self.order_session("end", "0")
        if self.talk.phase is Phase.ENDED and self.happens(0.4):  # its request is left unanswered
            self.one_of(self.reconnect, self.wait)()
        if self.talk.phase is Phase.ENDED:
            self._send(39, "", M_ACK=0)
        if self.talk.phase is not Phase.CONNECTED:
            order = orders.contact(42, BOTH, self._rbc, Q_RBC=1)
            self._pass(self._new_group(), True, False, [order])
        if self.talk.phase is not Phase.CONNECTED:
            raise Over
        if self.happens(0.1):
            highest = version_number(self.scenario.train.version)
            self.say(self._step(32, "a higher version", M_ACK=0, M_VERSION=highest + 16 & 0x70))
        version = self._step(32, "", M_ACK=0, M_VERSION=version_number(self.version))
        self.say(version._replace(expects=(159,)))
        if self._is_open and self.version >= "2.3":  # 3.5.3.7 e)
            self.say(self._step(38, "", M_ACK=0))
        if self.happens(0.6):
            self.answer("8")

    def _some_rbc(self) -> int:
        return self.one_of(self._rbc, self._rbc, self._rbc + 2, self._abroad(self._rbc))

    def _set_values(self, start: int | None, **values: int) -> None:
        frame = self._frame(oddness=0.05)
        packet = orders.national_values(frame, self.version, start, **values)
        words = ", ".join(f"{name} {value}" for name, value in values.items())
        words += f" from {start} m" * bool(start)
        self._send(24, f"national values with {words}", packet, frame=frame)
