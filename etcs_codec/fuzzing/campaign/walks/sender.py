"""How a walk speaks to an on-board: by which group and direction, how late, and with which flaw."""

from collections.abc import Callable, Sequence
from random import Random
from typing import Any

from etcs_codec.fuzzing.campaign.conversation import Conversation
from etcs_codec.fuzzing.campaign.judges.obu import WithObu
from etcs_codec.fuzzing.campaign.schedule import Case
from etcs_codec.fuzzing.campaign.stamps import TICKS
from etcs_codec.fuzzing.campaign.terms import Phase
from etcs_codec.fuzzing.campaign.walks import orders
from etcs_codec.fuzzing.campaign.walks.orders import Frame
from etcs_codec.fuzzing.campaign.walks.walk import PERIOD, Decks, Over, Walk, is_repeatable
from etcs_codec.fuzzing.mutation.bits import measured
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.linking import KEPT_REFERENCES
from etcs_codec.supervision.terms import BOTH, NOMINAL, UNKNOWN_GROUP, identity, label


class Sender(Walk):
    def __init__(
        self, talk: Conversation, chance: Random, decks: Decks, admit: Callable[[Case], bool]
    ) -> None:
        super().__init__(talk, chance, decks, admit)
        assert isinstance(talk, WithObu)
        if not talk.reference:
            raise Over
        self._talk, self._reference, self._model = talk, talk.reference, talk.reference.model
        self._obu, self._rbc = self._model.obu, next(iter(self.scenario.line.centres))
        self._is_timed = "elapse" in talk.target.calls
        self._groups: dict[int, tuple[float, int]] = {}  # reported: the odometer there, and Q_DIR
        self._stamped_at = self._model.now  # the time of our last message
        self._oddity = ""  # of the last frame
        self._garbles = self._looks_back = False

    @property
    def _is_open(self) -> bool:
        return self.talk.phase is Phase.OPEN

    def can_outlive(self, step: Step) -> bool:
        return step.balise and self.talk.is_closed

    def interrupt(self, step: Step) -> None:
        """Or the RBC gives its order a second time."""
        if self.happens(0.5):
            super().interrupt(step)
        elif is_repeatable(step):
            self.say(step)

    def _abroad(self, name: int) -> int:
        """The same number in another country."""
        return name ^ identity(self.one_of(2, 512), 0)

    def _note_group(self) -> None:
        report = self._reference.report
        if report and report.facing is not None and report.distance is not None:
            odometer = self._reference.reported_at - report.beyond_group(report.facing)
            if not report.on_two_groups:
                self._groups.setdefault(report.group, (odometer, report.facing))

    def _frame(self, is_plain: bool = False, oddness: float = 0.15) -> Frame:
        """Mostly the LRBG and the train's direction; else an earlier group, or a misfit."""
        self._note_group()
        known, self._oddity = [*self._groups][1 - KEPT_REFERENCES :], ""
        if not known:
            return Frame(UNKNOWN_GROUP, 0, BOTH, self.chance)
        group = known[0] if self._looks_back else known[-1]
        if not is_plain and self.happens(0.4):
            group = self.one_of(*known)
        odometer, direction = self._groups[group]
        if group != known[-1]:
            self._oddity = f", from the earlier group {label(group)}"
        if not is_plain and self.happens(oddness):
            direction, self._oddity = 1 - direction, ", for the other direction"
        elif not is_plain and self.happens(oddness / 2):
            group = self.one_of(self._abroad(group), self._abroad(group), group + 512)
            self._oddity = f", from {label(group)}, which the train has not passed"
        elif self.happens(0.15):
            direction = BOTH
        return Frame(group, self._model.odometer - odometer, direction, self.chance)

    def _shift(self, frame: Frame, shift: float, scale: int) -> int:
        """D_REF, which counts in the group's nominal direction."""
        is_nominal = self._groups.get(frame.group, (0, NOMINAL))[1]
        return round((shift if is_nominal else -shift) / orders.STEPS[scale])

    def _in_company(
        self, frame: Frame, packets: Sequence[Packet]
    ) -> tuple[int, tuple[Packet, ...]]:
        """An order holds just as well beside other packets, or within an authority."""
        end = self._obu.authority or 0
        if self.happens(0.5) or end < 300 or any(each.NID_PACKET in (21, 27) for each in packets):
            other = orders.restriction(frame._replace(direction=self.one_of(0, 1)), 255, 950)
            return 24, (*self.shuffled([*packets, other]),)
        track = orders.profiles(frame, end + 100)
        return 3, (orders.authority(frame, end), *self.shuffled([*packets, *track]))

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
        skip: int = 0,
        lateness: float = 0.03,
        **values: Any,
    ) -> None:
        """`lateness` is the chance that time passes between its stamp and its reception."""
        is_late = self._is_open and self.happens(lateness) and self.call("elapse", PERIOD)
        if not self._is_open and number != 39:
            return
        if frame:
            words, values["NID_LRBG"] = words + self._oddity, frame.group
        if frame and number == 24 and self.happens(0.25):
            number, packets = self._in_company(frame, packets)
        words += f"{words and ', '}{PERIOD} s on its way" * is_late
        garbles, self._garbles = self._garbles, False
        if garbles and number in (3, 24, 33) and self.happens(0.6):
            spare = orders.restriction(Frame(0, 0, self.one_of(0, 1, 2), self.chance), 200, 50)
            spare.V_TSR = 125
            step = self._step(number, words, *packets, spare, **values).changed("spare V_TSR")
        else:
            step = self._step(number, words, *packets, **values)
        if garbles and step.plain:
            longer = step._replace(data=measured(step.data + b"\0")).changed("a surplus byte")
            step = self.one_of(longer, step.changed("stale", age=self.one_of(0, 1)))
        self._stamped_at = self._model.now - PERIOD * is_late
        self.say(step._replace(refers=refers, skip=skip, delay=PERIOD * TICKS * is_late))
