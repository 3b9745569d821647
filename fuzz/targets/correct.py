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


def sent(events, peer):
    return [each.data for each in events if isinstance(each, Send) and each.peer == peer]
