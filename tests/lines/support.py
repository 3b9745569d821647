"""Short ways to write packets and groups. Places are metres, and speeds km/h."""

from etcs_codec import Packet, balise, decode
from etcs_codec.analysis.line_check import check_line

REVERSE, NOMINAL, BOTH = 0, 1, 2
NOW = 32767
L0, NTC, L1, L2 = range(4)


def packet(number, way=NOMINAL, **values):
    return Packet(number, Q_DIR=way, **values)


def scaled(number, way=NOMINAL, **values):
    return packet(number, way, Q_SCALE=1, **values)


def linking(*links, way=NOMINAL, accuracy=2):
    """Each link is an increment and a NID_BG, which is negative if it is passed in reverse."""
    items = [
        {"D_LINK": far, "NID_BG": abs(to), "Q_LINKORIENTATION": int(to > 0), "Q_LOCACC": accuracy}
        for far, to in links
    ]
    return scaled(5, way, links=items)


def authority(end, way=NOMINAL, speed=120, number=12, **values):
    main = {"V_MAIN": speed // 5} if number == 12 else {}
    return scaled(number, way, L_ENDSECTION=end, **main, **values)


def speeds(end, way=NOMINAL, speed=120, start=0):
    steps = [
        {"D_STATIC": start, "V_STATIC": speed // 5},
        {"D_STATIC": end - start, "V_STATIC": 127},
    ]
    return scaled(27, way, speeds=steps)


def gradients(end, way=NOMINAL, slope=2):
    steps = [{"D_GRADIENT": 0, "G_A": slope}, {"D_GRADIENT": end, "G_A": 255}]
    return scaled(21, way, gradients=steps)


def profiles(end, way=NOMINAL):
    return [speeds(end, way), gradients(end, way)]


def restriction(number, start=100, length=200, way=NOMINAL):
    return scaled(65, way, NID_TSR=number, D_TSR=start, L_TSR=length, V_TSR=8)


def revocation(number, way=NOMINAL):
    return packet(66, way, NID_TSR=number)


def transition(distance, *levels, way=NOMINAL):
    return scaled(41, way, D_LEVELTR=distance, levels=[{"M_LEVELTR": each} for each in levels])


def conditional(*levels, way=NOMINAL):
    return packet(46, way, levels=[{"M_LEVELTR": each} for each in levels])


def national(*countries, way=BOTH, **values):
    return scaled(3, way, **{"D_VALIDNV": 0, "NID_C": list(countries), **values})


def condition(kind, start, length=100):
    item = {"D_TRACKCOND": start, "L_TRACKCOND": length, "M_TRACKCOND": kind}
    return scaled(68, Q_TRACKINIT=0, conditions=[item])


def crossing(number, start, length=20):
    return scaled(88, NID_LX=number, D_LX=start, L_LX=length)


def infill(main_signal, way=NOMINAL):
    return packet(136, way, NID_BG=main_signal)


def telegram(number, *packets, version="2.0", **header):
    header = {"NID_C": 81, "NID_BG": number, "Q_LINK": 1, "M_MCOUNT": 255} | header
    return decode(bytes(balise(version, packets=list(packets), **header)), "balise")


def group(number, *packets, aspects=((),), **header):
    """A switchable balise with its `aspects`, and a fixed one with `packets`."""
    header = {"N_TOTAL": 1} | header
    switched = [
        telegram(number, *each, **{"N_PIG": 0, "M_MCOUNT": counter} | header)
        for counter, each in enumerate(aspects, 1)
    ]
    return [*switched, telegram(number, *packets, N_PIG=1, **header)]


def findings(*groups):
    return check_line(each for telegrams in groups for each in telegrams)


def verdict(*groups):
    """Each finding as its severity, its rule, and the NID_BG of its groups."""
    return {
        (
            each.finding.severity,
            each.finding.rule,
            *(int(name.split("/")[1]) for name in each.groups),
        )
        for each in findings(*groups)
    }
