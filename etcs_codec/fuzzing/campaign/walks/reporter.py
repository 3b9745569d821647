"""How a walk speaks to an RBC: where its train is, and what it says of that."""

from typing import Any

from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.terms import Phase
from etcs_codec.fuzzing.campaign.walks.walk import Walk
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import (
    BOTH,
    FAR,
    L2,
    UNKNOWN_GROUP,
    Level,
    Mode,
    identity,
    label,
    parts,
)

GRID = 10  # metres, so that every Q_SCALE can hold a distance
ODD_POSITIONS = ("unknown", "abroad", "turned", "short", "two groups", "no direction", "vague")
_WITHOUT_PREVIOUS_GROUP = {  # 3.4.2.3.3.3
    "NID_PRVLRBG": UNKNOWN_GROUP,
    **dict.fromkeys(("Q_DIRLRBG", "Q_DLRBG", "Q_DIRTRAIN"), BOTH),
}


class Reporter(Walk):
    def begin(self, ways: Ways) -> None:
        self._acknowledges = self.happens(0.8)
        self._line, self._home = self.scenario.line, self.scenario.script.place
        self._wake()

    def _wake(self) -> None:
        self._front, self._speed, self._oddity = self._home, 0, ""
        self._mode, self._level = Mode.SB, Level(L2)
        self._data = self.scenario.train.packets()[0]
        self._strays: dict[
            str, int
        ] = {}  # values of the position report that replace the true ones

    def _stray(self) -> None:
        """Two or three parts of the report take a class of values each, whatever the others are."""
        groups = [*self._line.links]
        places = [*groups[:3], groups[-1], groups[0], groups[-1] + 1, groups[0] - 1, UNKNOWN_GROUP]
        classes: dict[str, list[dict[str, int]]] = {
            "place": [
                {"NID_LRBG": group, "Q_DLRBG": side, "D_LRBG": far}
                for group in places
                for side, far in ((0, 0), (0, 40), (0, 3000), (1, 0), (1, 3000), (BOTH, 40))
            ],
            "scale": [
                {"Q_SCALE": 0},
                {"Q_SCALE": 2},
                {"Q_SCALE": 2, "D_LRBG": FAR - 1},
                {"D_LRBG": FAR},
            ],
            "way": [{"Q_DIRLRBG": a, "Q_DIRTRAIN": b} for a in range(3) for b in range(3)],
            "doubt": [
                {"L_DOUBTOVER": over, "L_DOUBTUNDER": under}
                for over, under in ((0, 0), (0, 2000), (2000, 0), (FAR, 10), (10, FAR), (FAR, FAR))
            ],
            "speed": [{"V_TRAIN": each} for each in (0, 1, 40, 120)],
            "integrity": [
                {"Q_INTEGRITY": 3},
                *({"Q_INTEGRITY": n, "L_TRAININT": far} for n in (1, 2) for far in (0, 210, 9000)),
            ],
        }
        self._strays = {}
        for name in self.chance.sample([*classes, "place", "place"], self.one_of(1, 2, 3)):
            self._strays |= self.each_of(name, *classes[name])

    def _report(self, number: int, words: str, *packets: Packet, **values: Any) -> None:
        words = f"{words}{words and ', '}{self._words()}"
        self._send(self._message(number, words, self._position(), *packets, **values))

    def _message(self, number: int, words: str, *packets: Packet, **values: Any) -> Step:
        return self.message(number, words, *packets, NID_ENGINE=self.talk.terms.engine, **values)

    def _send(self, step: Step) -> None:
        self.say(step)
        replies = heard = self.talk.replies
        while self._acknowledges and self.talk.phase is Phase.OPEN and heard:
            reply, *heard = heard
            if vars(reply.message).get("M_ACK"):
                number = reply.data[0]
                skip = self.talk.stamps.heard[number][::-1].index(reply.stamp)
                answer = self._message(146, f"to message {number}", T_TRAIN_REF=0)
                self.say(answer._replace(refers=number, skip=skip))
        self.talk.replies = replies

    def _words(self) -> str:
        level = f" in level {self._level}" * (self._level.number != L2)
        oddity = self._oddity and f", position {self._oddity} from {label(self._groups()[1])}"
        strays = "".join(f", {name} = {value}" for name, value in self._strays.items())
        return f"{self._mode.name}{level} at {self._front:g} m{oddity}{strays}"

    def _groups(self) -> tuple[int, int]:
        """The LRBG, and the group before it. A train that has set back is short of its LRBG."""
        links = list(self._line.links.values())
        passed = sum(link.at <= self._front for link in links) + (self._oddity == "short")
        index = min(max(passed - 1, 0), len(links) - 1)
        return links[index - 1].group if index else UNKNOWN_GROUP, links[index].group

    def _position(self) -> Packet:
        (previous, group), oddity = self._groups(), self._oddity
        link = self._line.links[group]
        along = link.nominal or oddity == "two groups"
        run = GRID * round((self._front - link.at) / GRID)
        facing = int(along != (oddity == "turned"))
        values = {"NID_LRBG": group, "D_LRBG": abs(run), "Q_DLRBG": int(along == (run >= 0))}
        doubt = GRID * (30 if oddity == "vague" else 1)
        if oddity == "abroad":
            nid_c, nid_bg = parts(group)
            values["NID_LRBG"] = identity(nid_c ^ self.one_of(2, 512), nid_bg)
        elif oddity == "two groups":
            later = (each for each in self._line.links.values() if each.at > link.at)
            values["NID_PRVLRBG"] = self.one_of(previous, next(later, link).group)
        elif oddity == "no direction":
            facing = values["Q_DLRBG"] = BOTH
        elif oddity == "unknown":
            values, facing = {"NID_LRBG": UNKNOWN_GROUP, "D_LRBG": FAR, "Q_DLRBG": BOTH}, BOTH
            doubt = FAR
        values |= {"Q_SCALE": 1, "Q_DIRLRBG": facing, "Q_DIRTRAIN": facing, "Q_INTEGRITY": 0}
        values |= {"L_DOUBTOVER": doubt, "L_DOUBTUNDER": doubt, "V_TRAIN": self._speed // 5}
        values |= {"M_MODE": int(self._mode), **self._level.values("M_LEVEL"), **self._strays}
        if "NID_PRVLRBG" not in values:
            return Packet(0, **values)
        groups = {values["NID_PRVLRBG"], values["NID_LRBG"]} - {UNKNOWN_GROUP}
        return Packet(1, **values | ({} if len(groups) == 2 else _WITHOUT_PREVIOUS_GROUP))
