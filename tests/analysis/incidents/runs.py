"""Generated runs with faults, what the on-board made of them, and recordings that hide it."""

import random
from dataclasses import replace
from tempfile import TemporaryDirectory

from etcs_codec import read
from etcs_codec.analysis.incidents import find_incidents
from etcs_codec.capture.contents import carried
from etcs_codec.capture.record import LOST
from etcs_codec.session import notices, replay
from etcs_codec.supervision.causes import Reason
from etcs_codec.supervision.terms import Mode

STATING = (12, 13, 20, 21, 23)  # the JRU messages
CAUSES = {
    Reason.END_OF_AUTHORITY: "end-of-authority",
    Reason.RADIO_SILENCE: "radio-silence",
    Reason.EMERGENCY_STOP: "emergency-stop",
    Reason.TRIP_ORDER: "trip-order",
    Reason.GROUP_WRONG_WAY: "wrong-direction",
    Reason.VERSION: "system-version",
    Reason.FORMER_END_OF_AUTHORITY: "former-end-of-authority",
    Reason.STAFF_RESPONSIBLE_DISTANCE: "sr-distance",
    Reason.STOP_IF_IN_STAFF_RESPONSIBLE: "stop-if-in-sr",
    Reason.DANGER_FOR_SHUNTING: "stop-if-in-shunting",
    Reason.NO_AUTHORITY_AT_TRANSITION: "no-authority-at-transition",
    Reason.GROUP_NOT_LISTED: "group-not-in-sr-list",
    Reason.BEHIND_PROFILES: "no-track-description",
    **{
        each: "linking"
        for each in Reason
        if each.name.startswith("GROUP_")
        and each.name not in ("GROUP_WRONG_WAY", "GROUP_NOT_LISTED")
    },
}
START = [
    {"at": "0 s", "driver": ["open desk", "train data"]},
    {"after": {"message": 8}, "delay": "1 s", "driver": "start"},
]


def level_2(*events, groups=None, **more):
    """Groups every 500 m, and a signal at stop at 2.2 km."""
    changed = groups or {}
    return {
        "line": {
            "speeds": [{"from": "0 m", "speed": "100 km/h"}],
            "groups": [
                {"id": f"1/{n}", "at": f"{500 * (n - 1)} m", **changed.get(n, {})}
                for n in range(1, 7)
            ],
            "signals": [{"name": "A", "at": "2200 m", "aspect": "stop"}],
            **more.pop("line", {}),
        },
        "rbcs": [{"id": "1/1"}],
        "train": {"engine": 7, "at": "50 m", **more.pop("train", {})},
        "events": [*START, *events],
        **more,
    }


def jru_of(run):
    """As read from the file."""
    with TemporaryDirectory() as folder:
        run.save(f"{folder}/run.jru")
        return [replace(each, source="run.jru") for each in read(f"{folder}/run.jru")]


def without_statements(records):
    def states(record):
        message = record.message
        inner = carried(message)
        if inner is None:
            return message.NID_MESSAGE in STATING
        return "NID_ENGINE" in vars(inner) and any(each.NID_PACKET == 4 for each in inner.packets)

    return [each for each in records if not states(each)]


def trace_of(run):
    """As at the RBC: no telegrams, nothing that a train sent in vain, and no note of a loss."""
    return [
        replace(each, notes=())
        for each in run.records()
        if each.message.kind != "balise" and not (LOST in each.notes and "engine" in each.sender)
    ]


def found(records, kind=None):
    return [each for each in find_incidents(records) if kind in (None, each.kind)]


def true_trips(run):
    changes = (each.notice for each in run.steps if isinstance(each.notice, notices.ModeChanged))
    return [CAUSES[each.cause.reason] for each in changes if each.mode is Mode.TR]


def generated(seed, faults):
    """A run in level 1 or 2 with up to that many faults, which often fall close together."""
    rng = random.Random(seed)
    level, block = rng.choice((1, 2, 2)), rng.randrange(700, 1300, 10)
    signals = [
        {
            "name": name,
            "at": f"{200 + n * block} m",
            "danger_point": f"{rng.choice((0, 50, 150))} m",
        }
        for n, name in enumerate("ABCD")
    ]
    stop = rng.randrange(2, 4)
    signals[stop]["aspect"], end = "stop", 200 + stop * block
    places = {40, *(200 + n * block - rng.choice((5, 10, 25)) for n in range(4))}
    places |= {200 + n * block + rng.randrange(100, block - 100) for n in range(3)}
    groups = [
        {
            "id": f"1/{n}",
            "at": f"{at} m",
            "balises": rng.choice((2, 2, 3)),
            "direction": rng.choice(("nominal", "reverse")),
            "accuracy": f"{rng.choice((1, 5, 12))} m",
            "reaction": rng.choice(("trip", "trip", "service brake", "none")),
        }
        for n, at in enumerate(sorted(places), 1)
    ]
    slow = rng.randrange(400, end)
    scenario = {
        "version": rng.choice(("1.1", "2.0", "2.1", "2.1", "2.3", "3.0")),
        "duration": "8 min",
        "line": {
            "speeds": [
                {"from": "0 m", "speed": f"{rng.randrange(60, 165, 5)} km/h"},
                {
                    "from": f"{rng.randrange(500, end)} m",
                    "speed": f"{rng.randrange(40, 165, 5)} km/h",
                },
            ],
            "gradients": [{"from": "0 m", "gradient": f"{rng.randint(-10, 10)} ‰"}],
            "groups": groups,
            "signals": signals,
            "restrictions": [{"from": f"{slow} m", "to": f"{slow + 200} m", "speed": "60 km/h"}][
                : rng.randrange(2)
            ],
        },
        "train": {
            "level": str(level),
            "at": "60 m" if level == 2 else "0 m",
            "antenna": f"{rng.choice((0, 4, 12))} m",
            "over_reading": f"{rng.choice((1, 2, 5))} %",
        },
        "driver": {"acceleration": f"{rng.choice((0.5, 0.9))} m/s2"},
        "events": [{"after": {"event": "mode TR"}, "brakes": "work"}],
    }
    if rng.random() < 0.5:
        scenario["train"]["brakes"] = {"percentage": f"{rng.randrange(90, 200)} %"}
    if level == 2:
        scenario["rbcs"] = [{"id": "1/1", "keep_alive": "10 s"}]
        scenario["radio"] = {"delay": f"{rng.choice((0.2, 0.5, 1.2))} s"}
        scenario["events"] += START
    else:
        scenario["events"].append({"at": "0 s", "driver": ["open desk", "train data", "start"]})
    if rng.random() < 0.8:
        reaction = rng.choice(("trip", "trip", "service brake"))
        scenario["national_values"] = {
            "T_NVCONTACT": f"{rng.randint(18, 40)} s",
            "M_NVCONTACT": reaction,
        }
    for _ in range(faults):
        _add_fault(rng, scenario, level, end)
    return replay(scenario)


def _add_fault(rng, scenario, level, end):
    events, group = scenario["events"], rng.choice(scenario["line"]["groups"][2:])
    at = f"{rng.choice((rng.randrange(300, end), rng.randrange(end - 300, end)))} m"
    by_radio = ("cut", "deaf", "stop", "conditional") if level == 2 else ("brakes",)
    match rng.choice(("brakes", "group", "balise", "version", *by_radio)):
        case "brakes":
            events.append({"at": f"{rng.randrange(end - 900, end - 300)} m", "brakes": "fail"})
        case "group":
            group["missing"] = "all"
        case "balise":
            group["missing"] = [rng.randrange(2)]
        case "version" if scenario["version"] < "3":
            group["version"] = "3.0"
        case "cut":
            events.append({"at": at, "cut": "1/1"})
            events.append({"at": at, "delay": f"{rng.randint(20, 90)} s", "restore": "1/1"})
        case "deaf":
            events.append({"at": at, "lose": {"from": "rbc"}})
        case "stop":
            events.append({"at": at, "emergency_stop": "now"})
        case "conditional":
            place = int(at[:-2])
            events.append({"at": at, "emergency_stop": f"{place + rng.randrange(20, 300)} m"})


def outcomes(run):
    """For each view of the run and each trip in it, the true cause and the one that is found."""
    truth, jru = true_trips(run), jru_of(run)
    views = {"whole JRU": jru, "JRU": without_statements(jru)}
    if run.scenario.line.centres:
        views["trace"] = without_statements(trace_of(run))
    for name, records in views.items():
        trips = found(records, "trip")
        assert len(trips) == len(truth) or (name == "trace" and len(trips) < len(truth)), name
        yield from ((name, cause, trip) for cause, trip in zip(truth, trips, strict=False))
