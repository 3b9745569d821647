"""Our own OBU or RBC finds the way into each state, once. Campaigns then repeat its messages."""

from collections import deque

from etcs_codec.codec.building import radio
from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.judges.obu import WithObu
from etcs_codec.fuzzing.campaign.stamps import REFERENCE_AT, STAMP_AT, STAMP_BITS
from etcs_codec.fuzzing.campaign.terms import Reply
from etcs_codec.fuzzing.mutation.bits import get, put
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.schema.node import Packet
from etcs_codec.session import Event, Rbc, Scenario, Send
from etcs_codec.session.radio import engine_name, rbc_name
from etcs_codec.session.scenario.vehicle import STEP, Vehicle
from etcs_codec.supervision.terms import BOTH, INFINITY, L2, Mode, parts

STATES = {
    "rbc": ("connected", "initiated", "session", "train-data", "authority", "handover", "ended"),
    "obu": ("connected", "session", "train-data", "authority", "handover", "ended"),
}
Ways = dict[str, tuple[Step, ...]]  # into each state that was reached

# The first of each of these messages tells that the step which causes it has had its effect.
_CAUSES = {32: 155, 38: 159, 8: 129, 3: 132, 159: 32, 129: 32, 132: 8}
_AWAITED: dict[str, dict[str, tuple[tuple[int, ...], str]]] = {
    "rbc": {
        "session": ((32,), "it did not answer message 155"),
        "train-data": ((8,), "it did not acknowledge the train data"),
        "authority": ((3, 33), "it gave no authority that our train could use; see --scenario"),
        "handover": ((), "it sent no RBC transition order as far as our train could run"),
    },
    "obu": {
        "session": ((159,), "it did not answer message 32"),
        "train-data": ((129,), "it sent no train data"),
        "authority": ((132,), "it asked for no authority, or did not use it; see --scenario"),
        "handover": ((), "it was never in Full Supervision"),
    },
}
_MOST_STEPS, _MOST_WAITS, _MOST_SECONDS = 80, 6, 1800
_PATIENCE = 150  # seconds of our own train at rest, in which it repeats its request


class _WayFinder:
    def __init__(self, talk: Conversation, scenario: Scenario, ways: Ways) -> None:
        self.talk, self.scenario, self.ways = talk, scenario, ways
        self.steps: list[Step] = []
        self.unsent: deque[bytes] = deque()
        self.heard: list[Reply] = []
        self.rbc = next(iter(scenario.line.centres))
        self._own_stamps: dict[int, int] = {}  # by the stamp that went out instead
        self._passed = 0  # of the conversation's replies
        self._waits = 0
        self._nudges = talk.nudges()

    def deliver(self, data: bytes) -> None:
        """To our own end."""
        raise NotImplementedError

    def queue(self, events: list[Event], peer: str) -> None:
        self.unsent += [each.data for each in events if type(each) is Send and each.peer == peer]

    def has_heard(self, number: int) -> bool:
        return any(reply.number == number for reply in self.heard)

    def reach(self, state: str) -> None:
        self.ways.setdefault(state, tuple(self.steps))

    def step(self, data: bytes, *expects: int) -> Step:
        message = attempt(data, "radio", self.talk.terms.version)
        assert message
        reference = vars(message).get("T_TRAIN_REF", -1)
        refers = next((each.data[0] for each in self.heard if each.stamp == reference), None)
        skip = self.talk.stamps.heard[refers][::-1].index(reference) if refers else 0
        return Step(data, f"M{data[0]}", refers=refers, plain=True, expects=expects, skip=skip)

    def send_next(self) -> None:
        data = self.unsent.popleft()
        self.send(self.step(data), get(data, STAMP_AT, STAMP_BITS))

    def send(self, step: Step, own_stamp: int | None = None) -> None:
        self.steps.append(step)
        self._passed = 0
        self.talk.say(step)
        if own_stamp is not None:
            self._own_stamps[self.talk.stamps.last] = own_stamp
        self.pass_on()

    def send_all(self) -> None:
        while self.unsent and self.can_go_on:
            self.send_next()

    @property
    def can_go_on(self) -> bool:
        return self.talk.is_judged and len(self.steps) < _MOST_STEPS

    def wait(self) -> bool:
        """For more messages. If none come, a harmless step joins the way, and may bring them."""
        self._waits += 1
        came = self._waits <= _MOST_WAITS and self.talk.listen(self.talk.target.timeout / 4)
        self.pass_on()
        if came or not self.can_go_on or not (nudge := next(self._nudges, None)):
            return came or (self._waits <= 4 and not self.talk.target.is_prompt)
        self.send(nudge)
        return True

    def pass_on(self) -> None:
        replies, self._passed = self.talk.replies[self._passed :], len(self.talk.replies)
        for reply in replies:
            if reply.number in _CAUSES and not self.has_heard(reply.number):
                self._note_answer(reply.number)
            self.heard.append(reply)
            data, reference = reply.data, vars(reply.message).get("T_TRAIN_REF")
            if reference in self._own_stamps:
                data = put(
                    data, REFERENCE_AT[self.talk.hears], STAMP_BITS, self._own_stamps[reference]
                )
            self.deliver(data)

    def _note_answer(self, number: int) -> None:
        self._waits, self._nudges = 0, self.talk.nudges()
        # An authority may also be due to the position reports since the request.
        for index in reversed(range(len(self.steps))[-1 if number == 3 else 0 :]):
            if (step := self.steps[index]).data[:1] == bytes([_CAUSES[number]]):
                self.steps[index] = step._replace(expects=(*step.expects, number))
                return

    def until(self, number: int) -> bool:
        self.send_all()
        while not self.has_heard(number) and self.can_go_on and self.wait():
            self.send_all()
        return self.has_heard(number)


class _Train(_WayFinder):
    def explore(self) -> None:
        self.vehicle = Vehicle(self.scenario)
        obu, talk = self.vehicle.obu, self.talk
        self.act("open desk")
        obu.connected(rbc_name(self.rbc))
        self.queue(obu.events(), rbc_name(self.rbc))
        if not self.unsent:
            return
        self.send_next()
        while not self.has_heard(32) and self.wait():
            pass
        if not self.has_heard(32):
            return
        self.reach("initiated")
        self.send_all()
        self.reach("session")
        farewell = radio(156, talk.terms.version, NID_ENGINE=talk.terms.engine)
        self.ways["ended"] = (*self.steps, self.step(bytes(farewell), 39))
        self.act("train data")
        if self.until(8):
            self.reach("train-data")
            self.act("start")
            self.drive()

    def drive(self) -> None:
        vehicle, obu, now, rested = self.vehicle, self.vehicle.obu, 0.0, 0.0
        while self.can_go_on and now < _MOST_SECONDS:
            if obu.request:
                self.act("acknowledge")
            self.send_all()
            if obu.mode == "FS":
                self.reach("authority")
            if any(reply.holds(131) or reply.holds(31) for reply in self.heard):
                self.reach("handover")
                return
            now += vehicle.move(STEP, INFINITY)
            obu.advance(now, vehicle.odometer, vehicle.speed)
            for _, telegram in vehicle.balises():
                obu.read_balise(telegram)
            self.queue(obu.events(), rbc_name(self.rbc))
            if not (vehicle.speed or self.unsent or obu.request or self.wait()):
                if rested >= _PATIENCE or obu.deadline is None:
                    return
                rested, now = rested + obu.deadline - now, obu.deadline

    def act(self, action: str) -> None:
        self.vehicle.obu.act(action)
        self.queue(self.vehicle.obu.events(), rbc_name(self.rbc))

    def deliver(self, data: bytes) -> None:
        self.vehicle.obu.receive(rbc_name(self.rbc), data)
        self.queue(self.vehicle.obu.events(), rbc_name(self.rbc))


class _Trackside(_WayFinder):
    def explore(self) -> None:
        talk, self.centre = self.talk, Rbc(self.scenario.line)
        assert isinstance(talk, WithObu)
        self.pass_on()
        if not self.unsent:
            return
        self.send_next()
        while not self.has_heard(129) and self.wait():
            pass
        if self.unsent and self.unsent[0][0] == 38:
            self.send_next()
        if not self.has_heard(159):
            return
        self.reach("session")
        dismissal = self.order(42, self.rbc, Q_RBC=0)
        self.ways["ended"] = (*self.steps, self.step(dismissal, 156))
        while self.can_go_on and talk.situation != (Mode.FS, L2):
            if not self.unsent and not self.wait():
                break
            if self.unsent and self.unsent[0][0] != 3:
                self.send_next()
            elif self.unsent:
                self.reach("train-data")
                self.send_next()
        if any(step.data[:1] == b"\x08" for step in self.steps):
            self.reach("train-data")
        if talk.situation == (Mode.FS, L2):
            self.reach("authority")
            # The target need not move, so the border is announced from where it stands.
            neighbour = [*self.scenario.line.centres, self.rbc + 1][1]
            self.unsent = deque([self.order(131, neighbour, Q_SCALE=1, D_RBCTR=1000)])
            self.send_next()
            self.reach("handover")

    def order(self, number: int, rbc: int, **values: int) -> bytes:
        nid_c, nid_rbc = parts(rbc)
        packet = Packet(number, Q_DIR=BOTH, NID_C=nid_c, NID_RBC=nid_rbc, **values)
        reports = [each.message.packets[0] for each in self.heard if each.holds(0)]
        lrbg = reports[-1].NID_LRBG if reports else "unknown"
        return bytes(radio(24, self.talk.terms.version, M_ACK=1, NID_LRBG=lrbg) / packet)

    def deliver(self, data: bytes) -> None:
        train = engine_name(self.talk.terms.engine)
        self.centre.receive(train, data)
        self.queue(self.centre.events(), train)


def why_not(role: str, state: str, talk: Conversation) -> str:
    """What the target did, or failed to do, on the way into a state that it never reached."""
    if not talk.is_live:
        return f"it ended the session after {talk.steps[-1].label}" if talk.steps else "it hung up"
    awaited = _AWAITED[role]
    for name, (numbers, words) in awaited.items():
        if name == state or (numbers and talk.stamps.heard.keys().isdisjoint(numbers)):
            return words
    return awaited["session"][1]


def find_ways(talk: Conversation, scenario: Scenario, ways: Ways) -> None:
    """Fills `ways` as it goes, so that a fault on the way leaves those found before it."""
    talk.begin()
    ways["connected"] = ()
    (_Trackside if isinstance(talk, WithObu) else _Train)(talk, scenario, ways).explore()
