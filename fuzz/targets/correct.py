"""Our own RBC and on-board unit as targets. Wrap yours in the same way."""

from etcs_codec.session import Call, HangUp, Rbc, Send, load_scenario

SCENARIO = load_scenario("handover")
TRAIN, RBC, NEIGHBOUR = "engine 1001", "rbc 1/1", "rbc 1/2"


class CorrectRbc:
    """The first RBC of the line, with its neighbour behind it for the handover."""

    scenario = SCENARIO

    def __init__(self):
        self.rbc = Rbc(self.scenario.line, "1/1")
        self.neighbour = Rbc(self.scenario.line, "1/2")

    def receive(self, message):
        self.rbc.receive(TRAIN, message)
        return self.replies()

    def replies(self):
        replies = []
        while events := self.rbc.events():
            replies += sent(events, TRAIN)
            for request in sent(events, NEIGHBOUR):
                self.neighbour.receive(RBC, request)
                for answer in sent(self.neighbour.events(), RBC):
                    self.rbc.receive(NEIGHBOUR, answer)
        return replies


class CorrectObu:
    """A train at rest, whose driver starts the mission as soon as that is possible."""

    scenario = SCENARIO

    def start(self):
        self.obu = self.scenario.new_obu()
        self.obu.advance(1000)
        self.obu.act("open desk")
        self.actions = {32: "train data", 8: "start"}  # after these messages
        return self.replies()

    def receive(self, message):
        self.obu.receive(RBC, message)
        action = self.actions.get(message[0])
        if action and self.obu.sessions and self.obu.act(action):
            del self.actions[message[0]]
        return self.replies()

    def balise(self, telegram):
        self.obu.read_balise(telegram)
        return self.replies()

    def replies(self):
        events = self.obu.events()
        for event in events:
            if isinstance(event, HangUp) and event.peer == RBC:
                raise ConnectionError("the on-board hangs up")
            if isinstance(event, Call) and event.peer == RBC:
                self.obu.connected(RBC)
                events += self.obu.events()
        return sent(events, RBC)


class TimedRbc(CorrectRbc):
    """With the optional methods: time passes, and the connection is renewed."""

    now = 0.0

    def elapse(self, seconds):
        self.now += seconds
        self.neighbour.advance(self.now)
        self.rbc.advance(self.now)
        return self.replies()

    def reconnected(self):
        self.rbc.disconnected(TRAIN)
        self.rbc.connected(TRAIN)
        return self.replies()


class DrivenObu(CorrectObu):
    """With the optional methods: time passes, the train moves, and its driver can be directed."""

    now, odometer = 1000.0, 0.0

    def elapse(self, seconds):
        return self.move(0, seconds)

    def move(self, metres, seconds):
        self.now += seconds
        self.odometer += metres
        self.obu.advance(self.now, self.odometer, 3.6 * metres / seconds)
        return self.replies()

    def driver_action(self, action):
        self.obu.act(action)
        return self.replies()

    def reconnected(self):
        self.obu.disconnected(RBC)
        return self.replies()


def sent(events, peer):
    return [each.data for each in events if isinstance(each, Send) and each.peer == peer]
