"""How a walk speaks to an on-board: by which group and direction, and with which flaw."""

from collections.abc import Callable
from random import Random
from typing import Any

from etcs_codec.fuzzing.campaign.conversation import Conversation, Phase
from etcs_codec.fuzzing.campaign.judges.obu import WithObu
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.walks import orders
from etcs_codec.fuzzing.campaign.walks.orders import Frame
from etcs_codec.fuzzing.campaign.walks.walk import Over, Walk
from etcs_codec.fuzzing.mutation.bits import measured
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.schema.node import Packet
from etcs_codec.session.radio import compose
from etcs_codec.supervision.linking import KEPT_REFERENCES
from etcs_codec.supervision.terms import (
    BOTH,
    UNKNOWN_GROUP,
    identity,
    label,
    parts,
    version_number,
)

_FIRST_GROUP = 2000  # NID_BG


class Sender(Walk):
    def __init__(self, talk: Conversation, chance: Random, admit: Callable[[Case], bool]) -> None:
        super().__init__(talk, chance, admit)
        assert isinstance(talk, WithObu)
        if not talk.reference:
            raise Over
        self._talk, self._reference, self._obu = talk, talk.reference, talk.reference.obu
        self._rbc = next(iter(self.scenario.line.centres))
        self._is_timed = "elapse" in talk.target.calls
        self._groups: dict[int, tuple[float, int]] = {}  # reported: the odometer there, and Q_DIR
        self._oddity = ""  # of the last frame
        self._garbles = False
        self._passed = 0

    def can_outlive(self, step: Step) -> bool:
        return step.balise and self.talk.is_closed

    def _new_group(self) -> int:
        self._passed += 1
        group = identity(parts(self._rbc)[0], _FIRST_GROUP + self._passed)
        return self._abroad(group) if self.happens(0.1) else group

    def _abroad(self, name: int) -> int:
        """The same number in another country."""
        return name ^ identity(self.one_of(2, 512), 0)

    def _some_rbc(self) -> int:
        return self.one_of(self._rbc, self._rbc, self._rbc + 1, self._abroad(self._rbc))

    def _pass(self, group: int, nominal: bool, linked: bool, packets: list[Packet]) -> None:
        nid_c, nid_bg = parts(group)
        header: dict[str, Any] = {"Q_UPDOWN": 1, "M_VERSION": version_number(self.version)}
        header |= {"Q_MEDIA": 0, "N_TOTAL": 1, "M_DUP": 0, "size": "long"}
        header |= {"NID_C": nid_c, "NID_BG": nid_bg, "Q_LINK": int(linked)}
        counters = self.one_of(*[(255, 255)] * 8, (7, 7), (7, 255), (7, 8), (254, 254))
        counters = counters if self.talk.phase is Phase.OPEN else (255, 255)
        for position in (0, 1)[:: 1 if nominal else -1] if self.talk.target.takes_balises else ():
            held, header["M_MCOUNT"] = packets * (position == 0), counters[position]
            data = compose("balise", self.version, [*held, Packet(255)], N_PIG=position, **header)
            words = f"telegram: {label(group)}, N_PIG {position}{', unlinked' * (not linked)}"
            words += f", M_MCOUNT {counters[position]}" * (counters != (255, 255))
            words += "".join(f", P{each.NID_PACKET} with Q_DIR {each.Q_DIR}" for each in held)
            self.say(Step(data, words, balise=True, plain=True))
        self._note_group()

    def _note_group(self) -> None:
        report = self._reference.report
        if report and report.facing is not None and report.distance is not None:
            odometer = self._reference.reported_at - report.beyond_group(report.facing)
            self._groups.setdefault(report.group, (odometer, report.facing))

    def _frame(self, is_plain: bool = False, oddness: float = 0.25) -> Frame:
        """Mostly the LRBG and the train's direction; else an earlier group, or a misfit."""
        self._note_group()
        known, self._oddity = [*self._groups][1 - KEPT_REFERENCES :], ""
        if not known:
            return Frame(UNKNOWN_GROUP, 0, BOTH, self.chance)
        group = (
            known[-1]
            if is_plain or self.happens(0.6)
            else self.one_of(known[0], self.one_of(*known))
        )
        odometer, direction = self._groups[group]
        if group != known[-1]:
            self._oddity = f", from the earlier group {label(group)}"
        if not is_plain and self.happens(oddness):
            direction, self._oddity = 1 - direction, ", for the other direction"
        elif not is_plain and self.happens(oddness / 2):
            group = self.one_of(self._abroad(group), self._abroad(group), group + 512)
            self._oddity = f", from {label(group)}, which the train has not passed"
        return Frame(group, self._reference.odometer - odometer, direction, self.chance)

    def _step(self, number: int, words: str, *packets: Packet, **values: Any) -> Step:
        usual = {"M_ACK": int(self.happens(0.5)), "NID_LRBG": self._talk.lrbg, "T_TRAIN_REF": 0}
        return self.message(number, words, *packets, **usual | values)

    def _send(
        self,
        number: int,
        words: str,
        *packets: Packet,
        frame: Frame | None = None,
        refers: int | None = None,
        **values: Any,
    ) -> None:
        if self.talk.phase is not Phase.OPEN and number != 39:
            return
        if frame:
            words, values["NID_LRBG"] = words + self._oddity, frame.group
        garbles, self._garbles = self._garbles, False
        if garbles and number in (3, 33) and self.happens(0.6):
            spare = orders.restriction(Frame(0, 0, self.one_of(0, 1, 2), self.chance), 200, 50)
            spare.V_TSR = 125
            step = self._step(number, words, *packets, spare, **values).changed("spare V_TSR")
        else:
            step = self._step(number, words, *packets, **values)._replace(refers=refers)
        if garbles and step.plain:
            longer = step._replace(data=measured(step.data + b"\0")).changed("a surplus byte")
            step = self.one_of(longer, step.changed("stale", age=self.one_of(0, 1)))
        self.say(step)
