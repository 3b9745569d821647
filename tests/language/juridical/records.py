"""JRU records written field by field from SUBSET-027, owing nothing to the schemas or encoder.

A field is (name, width, value). Issues 2.0.0 and 2.2.4 follow the second-hand field list.
"""

from datetime import datetime, timedelta

from tests.support import bits, from_track, from_train, packed, position, track_packet

ISSUES = ("2.0.0", "2.2.4", "3.1.0", "3.3.0", "4.0.0")
MODERN = ISSUES[2:]
START = datetime(2024, 3, 9, 10, 15, 2, 350_000)
GROUP = 75 << 14 | 3
RBC = [("NID_C", 10, 75), ("NID_RBC", 14, 1)]
RIU = [("NID_C", 10, 75), ("NID_RIU", 14, 9)]
OPERATED = {"2.0.0": 16, "2.2.4": 16, "3.1.0": 32, "3.3.0": 32, "4.0.0": 32}


def header(issue, time=START, driver=b"D4711", **changes):
    """All that follows L_MESSAGE (4.2.3)."""
    fields = [
        *(("YEAR", 7, time.year % 100), ("MONTH", 4, time.month), ("DAY", 5, time.day)),
        *(("HOUR", 5, time.hour), ("MINUTES", 6, time.minute), ("SECONDS", 6, time.second)),
        ("TTS", 5, time.microsecond // 50_000),
    ]
    lrbg = [("NID_LRBG", 24, GROUP), ("D_LRBG", 15, 211), ("Q_DIRLRBG", 2, 1), ("Q_DLRBG", 2, 0)]
    if issue == "4.0.0":
        fields += [("Q_SCALE_SOLR", 2, 0), ("NID_SOLR", 24, GROUP + 1), ("D_SOLR", 15, 1462)]
        fields += [("Q_DIRSOLR", 2, 1), ("Q_DSOLR", 2, 0)]
        fields += [("L_DOUBTOVER_SOLR", 15, 70), ("L_DOUBTUNDER_SOLR", 15, 80), ("Q_LRBG", 2, 1)]
        if changes.get("Q_LRBG") == 2:
            fields += [("Q_SCALE_LRBG", 2, 2), *lrbg]
            fields += [("L_DOUBTOVER_LRBG", 15, 7), ("L_DOUBTUNDER_LRBG", 15, 8)]
    else:
        fields += [("Q_SCALE", 2, 1), *lrbg, ("L_DOUBTOVER", 15, 7), ("L_DOUBTUNDER", 15, 8)]
    letters = {"2.0.0": 4, "2.2.4": 8}.get(issue, 16)
    fields += [
        ("V_TRAIN", 10 if issue in MODERN else 7, 10),
        ("DRIVER_ID", 8 * letters, int.from_bytes(driver[:letters].ljust(letters, b"\0"))),
        ("NID_OPERATIONAL", 32, 0x4711FFFF) if issue == "2.0.0" else ("NID_ENGINE", 24, 1234),
        *[("M_VERSION", 7, OPERATED[issue])] * (issue in MODERN),
        ("M_LEVEL", 3, 3),
        ("M_MODE", 5 if issue == "4.0.0" else 4, 1),
    ]
    return [(name, width, changes.get(name, value)) for name, width, value in fields]


def record(number, issue, body=(), carried="", **changes):
    """`carried` is the bytes or bits that follow the fields of the body."""
    if isinstance(carried, bytes):
        carried = bits(*((8, byte) for byte in carried))
    fields = [*header(issue, **changes), *body]
    rest = bits(*((width, value) for _, width, value in fields), carried)
    width = 10 if issue == "2.0.0" else 11
    return packed(bits((8, number), (width, (8 + width + len(rest) + 7) // 8), rest))


def radio(number, issue, message, rbc=RBC, **changes):
    return record(number, issue, rbc if issue in MODERN else (), message, **changes)


def telegram(*packets, version=32, group=3):
    """Bits up to packet 255."""
    head = [(1, 1), (7, version), (1, 0), (3, 0), (3, 0), (2, 0), (8, 255), (10, 75), (14, group)]
    return bits(*head, (1, 1), *packets, (8, 255))


LOOP = bits((1, 1), (7, 32), (1, 1), (10, 75), (14, 6), (8, 255))
REPORT = from_train(136, position())


def gradients(*values):
    items = [bits((15, 100 * n), (1, 1), (8, value)) for n, value in enumerate(values)]
    return track_packet(21, (2, 1), items[0], (5, len(items) - 1), *items[1:])


def speeds(issue, permitted=160):
    """The body of message 20."""
    fields = [("M_SDMTYPE", 2, 1), ("M_SDMSUPSTAT", 3, 2), ("V_PERM", 10, permitted)]
    fields += [("V_SBI", 10, 165), ("V_TARGET", 10, 40), ("D_TARGET", 15, 2500)]
    return [*fields, ("V_RELEASE", 10, 1023), *[("M_TTI", 4, 3)] * (issue != "3.1.0")]


def run(issue, count, chance):
    """The records of a journey, all different, with every sort of body."""
    time, driver, records = START, b"D4711", []
    for index in range(count):
        time += timedelta(milliseconds=50 * chance.randrange(1, 100))
        if index % 1000 == 999:
            driver = b"%d" % chance.randrange(10**7)
        state = {"time": time, "driver": driver, "V_TRAIN": chance.randrange(120)}
        state |= dict.fromkeys(("D_LRBG", "D_SOLR"), chance.randrange(30000))
        state["Q_LRBG"] = chance.choice([1, 1, 2])
        profile = gradients(*chance.choices(range(40), k=chance.randrange(1, 25)))
        match chance.choices(range(8), [25, 20, 20, 10, 8, 5, 7, 5])[0]:
            case 0:
                data = record(1, issue, **state)
            case 1:
                data = radio(10, issue, REPORT, **state)
            case 2:
                data = record(20, issue, speeds(issue, chance.randrange(300)), **state)
            case 3:
                data = radio(9, issue, from_track(24, profile), **state)
            case 4:
                data = record(6, issue, (), telegram(profile), **state)
            case 5:
                data = record(6, issue, (), telegram(profile).ljust(830, "1"), **state)
            case 6:
                data = record(3, issue, [("M_BRAKE_COMMAND_STATE", 1, index % 2)], **state)
            case _:
                free = chance.randbytes(chance.randrange(120))
                data = record(255 if issue in MODERN else 14, issue, (), free, **state)
        records.append(data)
    return records
