"""The train of a walk: it runs and waits to where the orders matter, and passes balise groups.

It stands or moves in steps of 100 m, and places lie halfway between, so that no confidence interval
decides. Timers likewise run out halfway through a PERIOD.
"""

from collections.abc import Sequence
from typing import Any

from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.walks import orders
from etcs_codec.fuzzing.campaign.walks.orders import Frame
from etcs_codec.fuzzing.campaign.walks.sender import Sender
from etcs_codec.fuzzing.campaign.walks.walk import PERIOD
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.schema.node import Packet
from etcs_codec.session.radio import compose
from etcs_codec.supervision.terms import BOTH, identity, label, parts, version_number

NEAR = (50, 150, 250)  # metres ahead
TIMERS = (PERIOD // 2, 3 * PERIOD // 2, 5 * PERIOD // 2)
_STRIDE, _REACH = 100, 500  # metres: of a move; the most that is run to follow an order
_FIRST_GROUP = 2000  # NID_BG
_UP_LINK_OF_VERSION_7 = b"\xf0"  # Q_UPDOWN and an M_VERSION that no on-board supports (3.17.3.5 d)
# N_TOTAL, the balises that are read, and M_DUP of each balise.
_SHAPES = {
    "": (1, (0, 1), (0, 0)),
    "of one balise": (0, (0,), (0,)),
    "of four": (3, (0, 1, 2, 3), (0, 0, 0, 0)),
    "with a balise missed": (2, (0, 2), (0, 0, 0)),
    "with a duplicate missed": (2, (0, 2), (1, 2, 0)),
    "of duplicates": (1, (0, 1), (1, 2)),
    "of a higher version": (1, (0, 1), (0, 0)),
    "for the down-link": (1, (0, 1), (0, 0)),
}
_COUNTERS = ((7, 7), (7, 255), (255, 7), (7, 8), (254, 254), (254, 255), (0, 128))


class Driving(Sender):
    def begin(self, ways: Ways) -> None:
        self._announced: list[tuple[float, int, bool]] = []  # the odometer, group and orientation
        self._places: list[float] = []  # by the odometer, where an order shows its effect
        self._times: list[float] = []
        self._passed = 0

    def move(self) -> None:
        if self.call("move", _STRIDE, PERIOD):
            is_due = self._announced and self._announced[0][0] <= self._model.odometer
            if is_due and self._is_open and self.happens(0.8):
                self.one_of(*[self.pass_group] * 6, self.pass_odd_group)()

    def halt(self) -> None:
        if self._model.speed:
            self.call("elapse", PERIOD)

    def driver(self, *words: str) -> None:
        self.halt()
        self.call("driver_action", " ".join(words))

    def drive(self, *words: str) -> None:
        """He tries it whether or not the train stands, and may be left without an answer."""
        self.call("driver_action", " ".join(words))
        self._watch(seconds=self.one_of(0, 0, *TIMERS[::2]))

    def acknowledge(self) -> None:
        if self._obu.request or self._obu.mode == "TR":
            self.driver("acknowledge")

    def pass_group(self, *packets: Packet, shape: str = "") -> None:
        """The one that is announced, its namesake in another country, a new one or an old one."""
        group, nominal, linked = self._new_group(), self.happens(0.7), self.happens(0.8)
        if self._announced and self.happens(0.85):
            _, group, nominal = self._announced.pop(0)
            group = self._abroad(group) if self.happens(0.15) else group
            nominal, linked = nominal != self.happens(0.1), True
        elif self._groups and self.happens(0.1):
            group = self.one_of(*self._groups)
            del self._groups[group]  # its place and its orientation are noted anew
        for packet in (each for each in packets if "Q_DIR" in vars(each)):
            packet.Q_DIR = self.one_of(*[int(nominal)] * 4, BOTH, int(not nominal))
        self._pass(group, nominal, linked, packets, shape)
        if group not in self._groups or self.happens(0.2):
            self._ask_where()

    def pass_odd_group(self) -> None:
        shape = self.each_of("shape", *[*_SHAPES][1:], *["with counters"] * 3)
        order = orders.level_order(self._here(), self.one_of(0, 2), None)
        self.pass_group(*[order] * self.happens(0.5), shape=shape)
        if shape == "of one balise":
            self._send(45, "", Q_ORIENTATION=self.one_of(0, 1))
            self._ask_where()

    def _ask_where(self) -> None:
        frame = self._frame(is_plain=True)
        self._send(24, "report now", orders.report_parameters(frame, 0), frame=frame)

    def _here(self) -> Frame:
        """For a packet in a group."""
        return Frame(self._rbc, 0, BOTH, self.chance)

    def _watch(self, *places: float, seconds: float | None = None) -> None:
        """The last order matters so far ahead, and so long after its time stamp."""
        self._places += [self._model.odometer + each for each in places if 0 < each < _REACH]
        self._times += [self._stamped_at + seconds] if seconds else []

    def _run_past_places(self) -> None:
        goal, self._places = max(self._places, default=0), []
        while self._model.odometer < goal and "move" in self.talk.target.calls:
            was_tripped = self._obu.mode == "TR"
            self.move()
            if self._obu.mode == "TR" and not was_tripped:
                return
            if self._obu.request and self.happens(0.5):
                self.call("driver_action", "acknowledge")

    def _wait_for_times(self) -> None:
        """Until each has just passed, or the last is just to come."""
        goal, self._times = max(self._times, default=0) - PERIOD * self.happens(0.2), []
        moves = self.happens(0.2)
        while self._is_timed and self._model.now < goal:
            if self._is_open and self.happens(0.3):  # which restarts no timer
                self.one_of(self.reconnect, self._send_nonsense)()
            if not (moves and self.call("move", _STRIDE, PERIOD)):
                self.call("elapse", PERIOD)

    def _send_nonsense(self) -> None:
        self._garbles = True
        self._send(24, "", lateness=0)

    def _new_group(self) -> int:
        self._passed += 1
        group = identity(parts(self._rbc)[0], _FIRST_GROUP + self._passed)
        return self._abroad(group) if self.happens(0.1) else group

    def _announce(self, *places: float) -> list[tuple[float, int, bool]]:
        links = [(at, self._new_group(), self.happens(0.7)) for at in places]
        self._announced = [(self._model.odometer + at, name, way) for at, name, way in links]
        return links

    def _pass(
        self, group: int, nominal: bool, linked: bool, packets: Sequence[Packet], shape: str = ""
    ) -> None:
        total, positions, twins = _SHAPES.get(shape, _SHAPES[""])
        counters = self.each_of("counters", *_COUNTERS) if shape == "with counters" else [255] * 4
        header: dict[str, Any] = {"M_VERSION": version_number(self.version)}
        is_up_link = shape != "for the down-link"  # to which no clause gives a reaction
        header["Q_UPDOWN"] = int(is_up_link)
        header |= dict(zip(("NID_C", "NID_BG"), parts(group), strict=True))
        header |= {"Q_MEDIA": 0, "N_TOTAL": total, "Q_LINK": int(linked), "size": "long"}
        holder = self.one_of(*positions)
        for position in positions[:: 1 if nominal else -1] * self.talk.target.takes_balises:
            is_twin = twins[position] and twins[holder]
            held = [
                each for each in packets if position == holder or is_twin or not each.NID_PACKET
            ]
            header |= {"N_PIG": position, "M_DUP": twins[position], "M_MCOUNT": counters[position]}
            data = compose("balise", self.version, [*held, Packet(255)], **header)
            if shape == "of a higher version":
                data = _UP_LINK_OF_VERSION_7 + data[1:]
            words = f"telegram: {label(group)}{shape and ' '}{shape}, N_PIG {position}"
            words += ", unlinked" * (not linked)
            words += f", M_MCOUNT {counters[position]}" * (shape == "with counters")
            for each in held:
                words += f", P{each.NID_PACKET} with Q_DIR {vars(each).get('Q_DIR', BOTH)}"
            self.say(Step(data, words, balise=True, plain=is_up_link))
        self._note_group()
