"""Variables of the messages between RBCs."""

from etcs_codec.schema.meaning import Choice, Number, Quantity, TimeStamp
from etcs_codec.schema.variable import Variable, name_variables


def _clause(number: int) -> str:
    return f"SUBSET-039 5.6.1.{number}"


def _room(
    clause: int, what: str, maximum: int, width: int = 5, formerly: tuple[str, ...] = ()
) -> Variable:
    return Variable(
        _clause(clause), f"Room left for {what}", Number(width, maximum), formerly=formerly
    )


def _flag(clause: int, title: str, implied: bool = False) -> Variable:
    return Variable(_clause(clause), title, Choice(1, "no", "yes"), implied=implied)


D_REMAINDISTANCE = Variable(
    _clause(3),
    "Distance beyond the border that the route information may cover",
    Quantity(15, "1", "m", special={32767: "no restriction"}),
)
N_REMAINASP = _room(4, "axle load speed profiles", 15, width=6)
N_REMAINEOAINTERVALS = Variable(
    _clause(5),
    "Room left for end of authority intervals",
    Number(5, special={31: "no restriction"}),
)
# Two names are spelt one way in 5.2.2 and another in 5.6.1.
N_REMAINGRADIENTCHANGE = _room(6, "gradients", 31, formerly=("N_REMAINGRADIENTCHANGES",))
N_REMAINLINKEDBG = _room(7, "linked balise groups", 29)
N_REMAINLX = _room(8, "level crossings", 10)
N_REMAINMASECTION = _room(9, "sections of the authority", 6)
N_REMAINMODEPROFILE = _room(10, "mode profile areas", 3)
N_REMAINPBD = _room(11, "braking distance restrictions", 3)
N_REMAINPLATFORM = _room(12, "platforms", 5)
N_REMAINSPEEDCHANGE = _room(13, "changes of static speed", 31)
N_REMAINTRACKCONDITION = _room(14, "track conditions", 20, formerly=("N_REMAINTRACKCOND",))
N_REMAINTSR = _room(15, "packets 65 and 66", 10)
NID_NRBCMESSAGE = Variable(_clause(16), "Message number", Number(8))
Q_ADDRESTRICTIONS = _flag(17, "Further limits follow", implied=True)
Q_MASTERENGINE = _flag(18, "The leading engine follows", implied=True)
Q_MATIMER = _flag(19, "The authority has timers")
Q_REMAINAXLELOAD = _flag(20, "Room left for an axle load suitability")
Q_REMAINCURRENT = _flag(21, "Room left for a change of allowed current")
Q_REMAINLEVELTRANSITION = _flag(22, "Room left for a level transition")
Q_REMAINLOADINGGAUGE = _flag(23, "Room left for a loading gauge suitability")
Q_REMAINTRACTION = _flag(24, "Room left for a traction suitability")
Q_REMAINTRACTIONSYSTEMCHANGE = _flag(25, "Room left for a change of traction system")
Q_RRICONFSTATUS = Variable(
    _clause(26), "Answer to the request", Choice(2, "no response", "not confirmed", "confirmed")
)
Q_RRIMACHANGE = Variable(
    _clause(27),
    "The authority against the one last sent",
    Choice(2, "unchanged", "created", "extended", "shortened"),
)
Q_TDCHANGE = _flag(28, "The track data has changed")
_TICKS = TimeStamp()
T_RBC = Variable(_clause(29), "Time stamp of the sending RBC", _TICKS, default=0)
T_RBCACK = Variable(_clause(30), "Time stamp of the message acknowledged", _TICKS)
T_RBCCONF = Variable(_clause(31), "Time stamp of the request answered", _TICKS)

name_variables(globals())
