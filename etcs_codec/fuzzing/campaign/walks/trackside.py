"""We are the trackside, and give an on-board orders whose outcome the specification fixes."""

from typing import ClassVar

from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.terms import Phase
from etcs_codec.fuzzing.campaign.walks import orders
from etcs_codec.fuzzing.campaign.walks.procedures import Procedures
from etcs_codec.fuzzing.campaign.walks.walk import Over
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.terms import BOTH

_STUCK = 4  # actions in a mode that only the driver could leave
_WISHES = ("acknowledge", "start", "train data", "shunting", "exit shunting", "override")
_SESSION, _READY = "session", "train-data"
_TRIPPED = "clear, stop this, acknowledge"


class TracksideWalk(Procedures):
    ACTIONS: ClassVar = {
        "authorise": 6,
        "time_authority": 7,
        "profile_modes": 4,
        "authorise_by_balise": 1,
        "authorise_staff": 3,
        "stop_conditionally": 4,
        "stop": 0.7,
        "revoke": 1,
        "shorten": 2,
        "approach": 1,
        "look_back": 1,
        "describe": 1,
        "restrict": 0.5,
        "cross": 1,
        "ask_for_report": 3,
        "pass_order": 3,
        "pass_odd_group": 3,
        "link": 4,
        "order_level": 3,
        "order_session": 1,
        "announce_handover": 2,
        "supervise_link": 3,
        "override": 3,
        "shunt": 2,
        "answer": 1,
        "garble": 2,
        "leap": 0.3,
        "run_far": 0.05,
        **{f"drive {each}": 0.3 for each in _WISHES},
        "move": 0.9,
        "wait": 0.9,
        "reconnect": 0.5,
    }
    SITUATIONS: ClassVar = {
        "FS": (_READY, "clear"),
        "before the train data is acknowledged": (_SESSION, ""),
        "SB": (_READY, ""),
        "SR": (_READY, "authorise_staff plainly"),
        "with linking": ("authority", ""),
        "moving": (_READY, "clear, move"),
        "OS": (_READY, "clear 950 OS"),
        "LS": (_READY, "clear 950 LS"),
        "SH": (_READY, "clear, clear 950 SH"),
        "after shunting": (_READY, "clear, clear 950 SH, driver exit shunting, call_again"),
        "overriding": (_READY, "clear 150, driver override"),
        "stopped conditionally": (_READY, "clear, stop_conditionally this"),
        "TR": (_READY, "clear, stop this"),
        "PT": (_READY, _TRIPPED),
        "PT, recognised": (_READY, f"{_TRIPPED}, recognise, revoke this"),
        "UN": (_READY, "clear, order_level 0 now"),
        "level 1": (_READY, "clear, order_level 1 now"),
        "level 2 announced": (_READY, "clear, order_level 0 now, order_level 2 150"),
        "handover": (_READY, "clear, announce_handover 1 250"),
        "beyond the border": (_READY, "clear, announce_handover 1 50, move"),
        "shunting asked for": (_READY, "clear, driver shunting"),
        "new train data": (_READY, "clear, driver train data"),
        "ending": (_READY, "clear, order_session end 0"),
        "second session": (_READY, "clear, call_again"),
    }
    HOMES: ClassVar = {
        "authorise": ["FS", "FS", "SB", "SR", "PT, recognised", "level 2 announced"],
        "profile_modes": ["FS", "FS", "SB", "OS"],
        "authorise_by_balise": ["level 1"],
        "authorise_staff": ["SB", "SR", "PT, recognised"],
        "pass_order": ["FS", "SR", "SR", "SH", "overriding"],
        "pass_odd_group": ["FS", "SR"],
        "order_level": ["FS", "FS", "UN", "level 1"],
        "override": ["FS", "FS", "SB", "PT, recognised"],
        "shunt": ["FS", "SB"],
    }
    LASTING: ClassVar = [
        *(f"time_authority {kind}" for kind in ("section", "end", "limit", "overlap")),
        *("profile_modes", "stop_conditionally", "restrict", "cross", "ask_for_report", "link"),
        *("order_level 0 150", "announce_handover 1 150", "supervise_link", "override"),
        *("driver shunting", "driver train data"),
    ]
    CHANGES: ClassVar = [
        *("clear", "shorten", "stop", "stop this, acknowledge, recognise, revoke this, clear"),
        *(
            "driver override",
            "shunt, drive exit shunting",
            "order_level 0 now",
            "pass_group",
            "reconnect",
        ),
        *("order_session end 0", "call_again"),
    ]
    FAMILIES: ClassVar = [
        (3, [*(f"{a} {b}" for a in ("stop_conditionally", "revoke") for b in ("this", "other"))]),
        (3, ["stop this", "stop_conditionally this", "revoke this"]),
        (4, ["restrict this", "lift this"]),
        (3, ["restrict this", "lift this", "restrict other"]),
        (3, ["cross this open", "cross this protected"]),
        (3, ["cover set", "cover remove", "cover pass"]),
        (2, [f"announce_handover {rbc} 150" for rbc in (1, 2)]),
        (2, [f"order_level {level} {at}" for level in range(3) for at in ("now", 150)]),
        (2, [f"order_session {order} {rbc}" for order in ("open", "end") for rbc in range(2)]),
        (3, ["driver shunting", "answer 27", "answer 28", "answer 28 1"]),
        (3, ["driver train data", "answer 8", "answer 8 1", "reconnect"]),
    ]
    COUNTED: ClassVar = ["ask_for_report", "stop"]
    DRILLS: ClassVar = [
        *("restrict", "pass_group", "garble", "stop_conditionally", "clear", "link", "describe"),
        *("cross", "shorten", "reconnect", "announce_handover", "order_level", "order_session"),
        *("driver train data", "driver shunting", "pass_odd_group", "wait", "move", *COUNTED),
    ]

    def begin(self, ways: Ways) -> None:
        """No report or request of its own accord shall hide one that an order asks for."""
        super().begin(ways)
        self._stuck = 0
        if self._is_timed:
            cycles = {"T_MAR": 255, "T_TIMEOUTRQST": 1023, "T_CYCRQST": self.one_of(10, 20, 255)}
            reports = orders.report_parameters(self._frame(True), self.one_of(1, 2))
            self._send(24, "parameters", Packet(57, Q_DIR=BOTH, **cycles), reports, lateness=0)

    @property
    def standing(self) -> object:
        model, obu = self._model, self._obu
        return self.talk.phase, obu.mode, obu.level, model.now, len(self._places + self._times)

    @property
    def is_running(self) -> bool:
        is_clear = self._reference.is_binding and (self._obu.authority or 0) > 300
        return self._is_open and is_clear and (self._obu.mode, self._obu.level) == ("FS", "2")

    def recover(self) -> None:
        """Half of the time, so that the modes on the way get their share of the orders."""
        obu = self._obu
        if self.talk.phase is not Phase.OPEN:
            self.call_again()
        elif self.happens(0.5):
            return
        elif (obu.request or obu.mode == "TR") and "driver_action" in self.talk.target.calls:
            self.acknowledge()
        elif obu.mode == "PT":
            self.recognise()
            self.revoke()
            self.driver("start")
        elif obu.mode == "SH":
            self.order_session("end", "0")
        elif obu.mode == "SB" and self.happens(0.5):
            self.answer("8")
            self.authorise()
        elif obu.level != "2" and obu.mode != "TR":
            self.order_level("2", "now")
        elif obu.mode in ("FS", "OS", "LS", "SB", "SR"):
            self.follow()
        else:
            self._stuck += 1
            if self._stuck > _STUCK:
                raise Over

    def garble(self) -> None:
        """An order that must be rejected whole. What follows shows whether it was."""
        self._garbles = True
        try:
            actions = self.authorise, self.authorise, self.revoke, self.stop, self.shorten
            self.one_of(*actions, self.order_level, self.order_session)()
        finally:
            self._garbles = False
