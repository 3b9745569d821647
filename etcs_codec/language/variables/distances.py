"""Distances (D_) and lengths (L_)."""

from etcs_codec.language.versions import X1
from etcs_codec.schema.meaning import Choice, Distance, Name, Number, Quantity
from etcs_codec.schema.variable import Length, Variable, name_variables

_INFINITE = ("infinite", "∞")
_UNKNOWN = ("unknown", "unknown or too far")


def _scaled(clause: str, title: str, highest: Name | None = None) -> Variable:
    """15 bits at Q_SCALE. `highest` is the special meaning of 32767."""
    return Variable(clause, title, Distance(15, {32767: highest} if highest else None))


class _OnceUnknown(Distance):
    """Issue 3.6.0 reads the highest value as unknown, and issue 4.0.0 as a distance."""

    def text(self, raw: int, scale: int = 1) -> str:
        return super().text(raw, scale) + " (in issue 3.6.0: unknown)" * (raw == self.maximum)

    def amount(self, raw: int, scale: int = 1) -> float | None:
        return None if raw == self.maximum else super().amount(raw, scale)

    def named(self, text: str) -> int | None:
        return self.maximum if text.lower() == "unknown" else None


def _of_loop(clause: str, title: str) -> Variable:
    return Variable(clause, title, _OnceUnknown(15))


def _metres(clause: str, title: str, width: int = 12) -> Variable:
    return Variable(clause, title, Quantity(width, "1", "m"))


D_ADHESION = _scaled("7.5.1.1", "Distance to the area of changed adhesion")
D_AXLELOAD = _scaled("7.5.1.2", "Increment to the next axle load restriction")
D_CURRENT = _scaled("7.5.1.2.1", "Distance to the change of allowed current")
D_CYCLOC = _scaled("7.5.1.3", "Distance between position reports", ("no cyclic report", "none"))
D_DP = _scaled("7.5.1.4", "Distance from the end of authority to the danger point")
D_EMERGENCYSTOP = _scaled("7.5.1.5", "Distance to the emergency stop location")
D_ENDTIMERSTARTLOC = _scaled("7.5.1.6", "How far before the end of authority the end timer starts")
D_GRADIENT = _scaled("7.5.1.7", "Increment to the next change of gradient")
D_INFILL = _scaled("7.5.1.8", "Distance to where the radio infill unit is called or left")
D_LEVELTR = _scaled("7.5.1.9", "Distance to the level transition", "now")
D_LINK = _scaled("7.5.1.10", "Increment to the next linked balise group")
D_LOC = _scaled("7.5.1.11", "Increment to the next location for a position report")
D_LOOP = _of_loop("7.5.1.12", "Distance from the end-of-loop marker to the loop")
D_LRBG = _scaled("7.5.1.13", "Distance from the LRBG to the estimated front end", _UNKNOWN)
D_LX = _scaled("7.5.1.13.1", "Distance to the level crossing")
D_MAMODE = _scaled("7.5.1.14", "Increment to the next area with a required mode")
D_NVOVTRP = _scaled("7.5.1.15", "Distance for which an override lasts")
D_NVPOTRP = _scaled("7.5.1.16", "Distance allowed backwards in Post Trip")
D_NVROLL = _scaled("7.5.1.17", "Distance that a train may roll away", _INFINITE)
D_NVSTFF = _scaled("7.5.1.18", "Distance allowed in Staff Responsible", _INFINITE)
D_OL = _scaled("7.5.1.19", "Distance from the end of authority to the end of the overlap")
D_PBD = _scaled("7.5.1.19.1", "Permitted braking distance")
D_PBDSR = _scaled("7.5.1.19.2", "Increment to the next braking distance restriction")
D_POSOFF = _scaled("7.5.1.20", "Offset from the balise group to the kilometre reference")
D_RBCTR = _scaled("7.5.1.21", "Distance to the RBC border")
D_REF = Variable(
    "7.5.1.22", "Shift of the reference from the LRBG, nominal positive", Distance(16, signed=True)
)
D_REVERSE = _scaled("7.5.1.23", "Distance allowed in Reversing", _INFINITE)
D_SECTIONTIMERSTOPLOC = _scaled("7.5.1.24", "How far into the section its timer stops")
D_SR = _scaled("7.5.1.25", "Distance granted in Staff Responsible", _INFINITE)
D_STARTOL = _scaled("7.5.1.26", "How far before the end of authority the overlap timer starts")
D_STARTREVERSE = _scaled("7.5.1.27", "Distance to the reversing area")
D_STATIC = _scaled("7.5.1.28", "Increment to the next change of static speed")
D_SUITABILITY = _scaled("7.5.1.29", "Increment to the next change of route suitability")
D_TAFDISPLAY = _scaled("7.5.1.30", "Distance to where the track ahead free request appears")
D_TEXTDISPLAY = _scaled("7.5.1.31", "Distance to where the text appears", "no condition")
D_TRACKINIT = _scaled("7.5.1.32", "Distance to where the initial state returns")
D_TRACKCOND = _scaled("7.5.1.33", "Increment to the next track condition")
D_TRACTION = _scaled("7.5.1.34", "Distance to the change of traction system")
D_TSR = _scaled("7.5.1.35", "Distance to the temporary speed restriction")
D_VALIDNV = _scaled("7.5.1.36", "Distance to where the national values apply", "now").differs(
    X1, "6.5.1.5.26", Distance(15)
)

L_ACKLEVELTR = _scaled("7.5.1.39", "Length of the acknowledgement area before the level")
L_ACKMAMODE = _scaled("7.5.1.40", "Length of the acknowledgement area before the mode")
L_ADHESION = _scaled("7.5.1.41", "Length of the area of changed adhesion")
L_AXLELOAD = _scaled("7.5.1.42", "Length of the axle load restriction")
L_CONSISTFRONTENGINEMAX = _metres("7.5.1.42.1", "Consist ahead of the engine, at most")
L_CONSISTFRONTENGINEMIN = _metres("7.5.1.42.2", "Consist ahead of the engine, at least")
L_CONSISTFRONTENGINENOM = _metres("7.5.1.42.3", "Consist ahead of the engine, nominal")
L_CONSISTREARENGINEMAX = _metres("7.5.1.42.4", "Consist behind the engine's front, at most")
L_CONSISTREARENGINEMIN = _metres("7.5.1.42.5", "Consist behind the engine's front, at least")
L_CONSISTREARENGINENOM = _metres("7.5.1.42.6", "Consist behind the engine's front, nominal")
L_DOUBTOVER = _scaled("7.5.1.43", "Over-reading amount, with the LRBG's accuracy", _UNKNOWN)
L_DOUBTUNDER = _scaled("7.5.1.44", "Under-reading amount, with the LRBG's accuracy", _UNKNOWN)
L_ENDSECTION = _scaled("7.5.1.45", "Length of the authority's last section")
L_LOOP = _of_loop("7.5.1.46", "Length of the loop")
L_LX = _scaled("7.5.1.46.1", "Length of the level crossing area")
L_MAMODE = _scaled("7.5.1.47", "Length of the area with the required mode", _INFINITE)
L_MESSAGE = Length("7.5.1.48", "Length of the whole message in bytes", 10, unit=8)
KR_LENGTHS = (0, 25, 50, 75, 100, 150, *range(200, 2701, 100))
L_NVKRINT = Variable(
    "7.5.1.48.1",
    "Train length from which a correction factor Kr applies",
    Choice(5, *(f"{m} m" for m in KR_LENGTHS)),
)
L_PACKET = Length("7.5.1.49", "Length of the whole packet in bits", 13, unit=1)
L_PBDSR = _scaled("7.5.1.49.1", "Length of the braking distance restriction")
L_REVERSEAREA = _scaled("7.5.1.50", "Length of the reversing area")
L_SECTION = _scaled("7.5.1.51", "Length of a section of the authority")
L_STOPLX = _scaled("7.5.1.51.1", "Length of the stopping area before the level crossing")
L_TAFDISPLAY = _scaled("7.5.1.52", "Length over which the track ahead free request shows")
L_TEXT = Variable("7.5.1.53", "Number of characters", Number(8))
L_TEXTDISPLAY = _scaled("7.5.1.54", "Length over which the text shows", "no condition")
L_TRACKCOND = _scaled("7.5.1.55", "Length of the track condition")
L_TRAIN = _metres("7.5.1.56", "Train length")
L_TRAININT = _metres("7.5.1.57", "Confirmed train length", width=15)
L_TSR = _scaled("7.5.1.58", "Length of the temporary speed restriction")

name_variables(globals())
