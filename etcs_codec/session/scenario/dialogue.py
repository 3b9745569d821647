"""The steps of a run as lines of text."""

from etcs_codec.codec.message import Message
from etcs_codec.codec.notation.display import Paint, unpainted
from etcs_codec.session.notices import is_routine
from etcs_codec.session.scenario.steps import Step
from etcs_codec.supervision.terms import Level, Mode, identity, label
from etcs_codec.text import printable

_ACKNOWLEDGEMENTS = (146, 205)
_MODES = {mode.value: mode.name for mode in Mode}


class Dialogue:
    """Unless `complete`, it leaves out what tells nothing new, and counts that."""

    def __init__(self, complete: bool, paint: Paint = unpainted) -> None:
        self.left_out = 0
        self._complete, self._paint = complete, paint
        self._reported: dict[str, tuple[int, int]] = {}

    def lines(self, number: int, step: Step, notable: bool = False) -> list[str]:
        if self._is_routine(step) and not (self._complete or notable):
            self.left_out += 1
            return []
        minutes, tenths = divmod(round(step.time * 10), 600)
        place = "" if step.place is None else f"{step.place / 1000:8.3f} km"
        start = self._paint(f"{number:5} {minutes:3}:{tenths / 10:04.1f}{place}", "raw")
        if not step.data:
            clause = self._paint(f" [{step.clause}]", "raw") if step.clause else ""
            return [f"{start}  {_short(step.sender):25}{printable(step.text)}{clause}"]
        parties = f"{_short(step.sender)} -> {_short(step.receiver or '')}"
        what = _described(step.message, self._paint) if step.message else step.data.hex().upper()
        lost = self._paint(" (lost)", "spare") if step.lost else ""
        return [f"{start}  {self._paint(f'{parties:24}', 'name')} {what}{lost}"]

    def _is_routine(self, step: Step) -> bool:
        message = step.message
        if message is None or step.lost:
            return is_routine(step.notice)
        if (
            step.number == 136
            and len(message.packets) == 1
            and "M_MODE" in vars(message.packets[0])
        ):
            state = message.packets[0].M_MODE, message.packets[0].M_LEVEL
            known, self._reported[step.sender] = self._reported.get(step.sender), state
            return state == known
        empty = len(message.packets) == (1 if step.number is None else 0)
        return step.number in _ACKNOWLEDGEMENTS or (empty and step.number in (None, 24))


def _short(party: str) -> str:
    return printable("train" if party.startswith("engine") else party)


def _described(message: Message, paint: Paint) -> str:
    values = vars(message)
    number = values.get("NID_MESSAGE", values.get("NID_NRBCMESSAGE"))
    parts = [paint("telegram" if number is None else f"M{number} {message.title}", "heading")]
    prefix = "T" if message.direction == "train to track" or number in (201, 207, 208) else "P"
    if packets := [packet.NID_PACKET for packet in message.packets if packet.NID_PACKET != 255]:
        parts.append(f"({' '.join(f'{prefix}{each}' for each in packets)})")
    texts = {field.name: field.text for field in reversed(message.fields())}
    if number == 32:
        parts.append(texts["M_VERSION"])
    elif "D_LRBG" in texts and texts["NID_LRBG"] != "unknown":
        report = next(each for each in message.packets if "D_LRBG" in vars(each))
        level = Level(report.M_LEVEL, vars(report).get("NID_NTC"))
        doubt = f"-{texts['L_DOUBTOVER'][:-2]}/+{texts['L_DOUBTUNDER']}"
        mode = _MODES.get(report.M_MODE, texts["M_MODE"])
        place = f"{texts['D_LRBG']} {doubt} from {texts['NID_LRBG']}"
        parts.append(f"{place}, {texts['V_TRAIN']}, {mode}, level {level}")
    elif any(vars(each).get("V_MAIN") == 0 for each in message.packets):
        parts.append("trip order")
    elif "L_ENDSECTION" in texts and 136 not in packets:
        border = message if number is None else values.get("border")
        origin = label(identity(border.NID_C, border.NID_BG)) if border else texts["NID_LRBG"]
        parts.append(f"{texts['L_ENDSECTION']} from {origin}")
    return " ".join(parts)
