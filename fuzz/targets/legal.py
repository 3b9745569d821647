"""Targets that differ from ours only where SUBSET-026 leaves a choice. None must give a finding."""

from dataclasses import replace
from functools import partial

from correct import SCENARIO, CorrectObu, CorrectRbc, DrivenObu
from reading import decoded, packets

from etcs_codec.session.notices import MessageRejected


class DismissingRbc(CorrectRbc):
    """Orders the session to end after any faulty message."""

    def receive(self, message):
        self.rbc.receive("engine 1001", message)
        state = self.rbc._state
        if any(isinstance(each, MessageRejected) for each in state.events):
            for mission in state.missions.values():
                mission.finished = mission.established
            self.rbc.advance(0)
        return self.replies()


class ReleasingRbc(CorrectRbc):
    """Drops the link after any faulty message, and after message 39."""

    def replies(self):
        is_faulty = any(isinstance(each, MessageRejected) for each in self.rbc._state.events)
        if is_faulty or getattr(self, "has_ended", False):
            raise ConnectionError("the RBC hangs up")
        replies = super().replies()
        self.has_ended = any(reply[0] == 39 for reply in replies)
        return replies


class LateRbc(CorrectRbc):
    """Holds an authority, and all that follows it, until the next message comes."""

    held = ()

    def replies(self):
        replies = super().replies()
        due = next((index for index, each in enumerate(replies) if each[0] == 3), len(replies))
        earlier, self.held = self.held, replies[due:]
        return [*earlier, *replies[:due]]


class UnhurriedObu(CorrectObu):
    """Its driver enters the train data only after two more messages."""

    count = 0

    def start(self):
        replies = super().start()
        del self.actions[32]
        return replies

    def receive(self, message):
        self.count += bool(self.obu.sessions)
        replies = super().receive(message)
        if self.count == 2 and self.obu.mode == "SB":
            self.obu.act("train data")
            replies += self.replies()
        return replies


class AbortingObu(CorrectObu):
    """Releases the link if it is ordered to terminate before the session is open (3.5.3.8)."""

    def receive(self, message):
        if not self.obu.sessions and any(not each.Q_RBC for each in packets(message, 42)):
            raise ConnectionError("the on-board hangs up")
        return super().receive(message)


class EagerObu(DrivenObu):
    """Its driver acknowledges at once. It reports in steps of 10 m, and doubts its place more."""

    def replies(self):
        while self.obu.request and self.obu.act("acknowledge"):
            pass
        return [*map(coarse, super().replies())]


class ShuntingObu(DrivenObu):
    """Its driver chooses shunting as soon as the train is in level 0."""

    def replies(self):
        if self.obu.level == "0" and self.obu.mode != "SH":
            self.obu.act("shunting")
        return super().replies()


class CyclingObu(DrivenObu):
    """Works in cycles of a tenth of each run. Its train is longer, and its odometer worse."""

    train = replace(SCENARIO.train, data={"L_TRAIN": 330}, over_reading=0.04, under_reading=0.04)
    scenario = replace(SCENARIO, new_obu=partial(SCENARIO.new_obu, train=train))

    def move(self, metres, seconds):
        cycle = partial(super().move, metres / 10, seconds / 10)
        return [reply for _ in range(10) for reply in cycle()]


def coarse(data):
    message = decoded(data)
    for report in message.packets[:1]:
        if vars(report).get("Q_SCALE") == 1 and report.D_LRBG < 32767:
            report.Q_SCALE, report.D_LRBG = 2, round(report.D_LRBG / 10)
            report.L_DOUBTOVER = report.L_DOUBTUNDER = report.L_DOUBTOVER // 10 + 2
    return bytes(message)
