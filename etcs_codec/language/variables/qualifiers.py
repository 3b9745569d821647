"""Qualifiers (Q_)."""

from etcs_codec.language.versions import X1
from etcs_codec.schema.meaning import Choice, Flags, Name, Number, Quantity
from etcs_codec.schema.variable import Variable, name_variables


def _bit(
    clause: str, title: str, zero: Name = "no", one: Name = "yes", formerly: tuple[str, ...] = ()
) -> Variable:
    return Variable(clause, title, Choice(1, zero, one), formerly=formerly)


def _follows(clause: str, title: str) -> Variable:
    return Variable(clause, title, Choice(1, "no", "yes"), implied=True)


_DIRECTION = Choice(2, "reverse", "nominal", "unknown")

Q_ASPECT = _bit("7.5.1.101", "Order to a train in Shunting", "stop", "go")
Q_CONFTEXTDISPLAY = _bit(
    "7.5.1.101.1", "What ends the text", "acknowledgement alone", "acknowledgement and conditions"
)
Q_DANGERPOINT = _follows("7.5.1.102", "A danger point follows")
Q_DIFF = Variable(
    "7.5.1.102.1",
    "Kind of category that the speed limit is for",
    Choice(
        2,
        "cant deficiency",
        ("other, replaces cant deficiency", "replaces"),
        ("other, keeps cant deficiency", "keeps"),
    ),
    implied=True,
)
Q_DESK = _bit("7.5.1.102.2", "State of the desks", "closed", "open")
Q_DIR = Variable(
    "7.5.1.103",
    "Direction for which the data holds",
    Choice(2, "reverse", "nominal", ("both", "both directions")),
    usual=1,
)
Q_DIRLRBG = Variable("7.5.1.104", "Orientation of the train against the LRBG", _DIRECTION, usual=1)
Q_DIRTRAIN = Variable("7.5.1.105", "Running direction against the LRBG", _DIRECTION, usual=1)
Q_DLRBG = Variable("7.5.1.106", "Side of the LRBG that the front end is on", _DIRECTION, usual=1)
Q_EMERGENCYSTOP = Variable(
    "7.5.1.107",
    "What became of the emergency stop",
    Choice(2, "accepted, EOA updated", "accepted, EOA unchanged", "unconditional", "rejected"),
).differs(X1, "6.5.1.5.34.4", Choice(2, "accepted", "rejected", "unconditional"))
Q_ENDTIMER = _follows("7.5.1.108", "An end section timer follows")
Q_FRONT = _bit(
    "7.5.1.109", "End of the train that must leave the restriction", "rear end", "front end"
)
Q_GDIR = _bit("7.5.1.110", "Sign of the gradient", "downhill", "uphill")
Q_INFILL = _bit("7.5.1.111", "Whether the train enters or leaves the infill area", "enter", "exit")
Q_INTEGRITY = Variable(
    "7.5.1.112",
    "Train integrity",
    Choice(2, "no information", "confirmed by external source", "confirmed by driver", "lost"),
    formerly=("Q_LENGTH",),
)
Q_SAFECONSISTLENGTH = _follows("7.5.1.112.1", "The safe consist length follows")
Q_LGTLOC = _bit(
    "7.5.1.113", "End that triggers the report", "min safe rear end", "max safe front end"
)
Q_LINK = _bit("7.5.1.114", "Whether the group is linked", "unlinked", "linked")
Q_LOCACC = Variable("7.5.1.115", "Accuracy of the group's location, ±", Quantity(6, "1", "m"))
Q_LINKORIENTATION = _bit(
    "7.5.1.116", "Direction in which the group is passed", "reverse", "nominal"
)
Q_LINKREACTION = Variable(
    "7.5.1.117",
    "Reaction to a linking error",
    Choice(2, ("train trip", "trip"), "service brake", ("no reaction", "none")),
)
Q_LOOPDIR = _bit("7.5.1.118", "Direction of the loop against its marker", "opposite", "same")
Q_LSSMA = _bit("7.5.1.118.0", "Display of the lowest supervised speed", "off", "on")
Q_LXSTATUS = _bit("7.5.1.118.1", "State of the level crossing", "protected", "not protected")
Q_MAMODE = _bit("7.5.1.118.2", "The start of the area is a temporary supervised location")
Q_MARQSTREASON = Variable(
    "7.5.1.118.3",
    "Reasons for the MA request",
    Flags(
        5,
        "start selected",
        "perturbation location near",
        "time-out near",
        "track description deleted",
        "track ahead free",
    ),
)
Q_MEDIA = _bit("7.5.1.119", "Medium", "balise", "loop")
Q_MPOSITION = _bit("7.5.1.120", "Direction in which the kilometres count up", "opposite", "same")
Q_NETWORKTYPE = Variable(
    "7.5.1.120.1", "Type of radio network", Choice(2, "FRMCS", "FRMCS+GSM-R", "GSM-R")
)
Q_NEWCOUNTRY = _follows("7.5.1.121", "Another country or region follows")
Q_NVDRIVER_ADHES = _bit("7.5.1.122", "The driver may change the adhesion factor")
Q_NVEMRRLS = _bit(
    "7.5.1.123", "When the emergency brake is released", "at standstill", "at permitted speed"
)
Q_NVGUIPERM = _bit("7.5.1.123.1", "The guidance curve may be used")
Q_NVINHSMICPERM = _bit("7.5.1.123.2", "Speed inaccuracy need not be compensated")
Q_NVKINT = _follows("7.5.1.123.3", "Integrated correction factors follow")
Q_NVKVINTSET = Variable(
    "7.5.1.123.4", "Trains that the factors Kv are for", Choice(2, "freight", "passenger")
)
Q_NVLOCACC = Variable("7.5.1.123.5", "Default accuracy of locations, ±", Quantity(6, "1", "m"))
Q_NVSBFBPERM = _bit("7.5.1.123.6", "Service brake feedback may be used")
Q_NVSBTSMPERM = _bit(
    "7.5.1.124", "The service brake may be used towards a target", formerly=("Q_NVSRBKTRG",)
)
Q_ORIENTATION = _bit("7.5.1.125", "Orientation given to the single balise", "reverse", "nominal")
Q_OVERLAP = _follows("7.5.1.126", "An overlap follows")
Q_PBDSR = _bit(
    "7.5.1.126.1", "Brake that must keep the distance", "emergency brake", "service brake"
)
Q_PLATFORM = Variable("7.5.1.126.2", "Side of the platform", Choice(2, "left", "right", "both"))
Q_RBC = _bit("7.5.1.127", "Order for the session with the RBC", "terminate", "establish")
Q_RIU = _bit("7.5.1.128", "Order for the session with the infill unit", "terminate", "establish")
Q_SCALE = Variable(
    "7.5.1.129", "Resolution of distances", Choice(2, "10 cm", "1 m", "10 m"), usual=1
)
Q_SECTIONTIMER = _follows("7.5.1.130", "A section timer follows")
Q_SLEEPSESSION = _bit(
    "7.5.1.131", "What a sleeping on-board does with the order", "ignore", "execute"
)
Q_SRSTOP = _bit("7.5.1.132", "Order to a train in Staff Responsible", "stop", "go")
Q_SSCODE = Variable(
    "7.5.1.133",
    "Spread spectrum code of the loop",
    Number(4, special={15: "test code"}),
)
Q_STATUSLRBG = Variable(
    "7.5.1.134",
    "Status of the position at start of mission",
    Choice(2, "invalid", "valid", "unknown"),
    formerly=("Q_STATUS",),
)
Q_STOPLX = _bit("7.5.1.134.1", "The train must stop before the level crossing")
Q_SUITABILITY = Variable(
    "7.5.1.135",
    "Kind of route suitability",
    Choice(2, "loading gauge", "axle load", "traction system"),
    usual=2,
    implied=True,
)
Q_TEXT = Variable(
    "7.5.1.136", "Fixed text", Choice(8, "Level crossing not protected", "Acknowledgement")
)
Q_TEXTCLASS = Variable("7.5.1.137", "Class of the text", Choice(2, "auxiliary", "important"))
_CONFIRMATIONS = ("not required", "required", "required, or service brake")
Q_TEXTCONFIRM = Variable(
    "7.5.1.138",
    "Acknowledgement by the driver",
    Choice(2, *_CONFIRMATIONS, "required, or emergency brake"),
).differs(X1, "6.5.1.5.35", Choice(2, *_CONFIRMATIONS))
Q_TEXTDISPLAY = _bit("7.5.1.139", "Conditions that must hold", "any", "all")
Q_TEXTREPORT = _follows("7.5.1.140", "The acknowledgement is reported to an RBC")
Q_TRACKDEL = _bit("6.5.1.5.35.1", "Track description was deleted")
Q_TRACKINIT = _follows("7.5.1.141", "The initial state returns, and no profile follows")
Q_UPDOWN = Variable(
    "7.5.1.142", "Direction of transmission", Choice(1, "down-link", "up-link"), default=1
)
Q_VBCO = _bit("7.5.1.142.1", "Order for the virtual balise cover", "remove", "set")

name_variables(globals())
