"""The on-board unit fed by hand, one rule at a time."""

import pytest

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.session import Call, HangUp, Notice, Obu, Send, Train

RBC = "rbc 1/1"
TRACK = [
    Packet(21, gradients=[{"G_A": 0}]),
    Packet(27, speeds=[{"V_STATIC": "100 km/h"}]),
]


class Bench:
    """A train at group 1/1 with an open session and acknowledged train data."""

    def __init__(self, version="2.1", now=100.0, **train):
        train = Train(version=version, **{"over_reading": 0, "under_reading": 0} | train)
        self.obu = Obu(train, rbc="1/1", lrbg="1/1", now=now)
        self.version, self.now, self.stamp, self.events = version, now, 0, []
        self.obu.act("open desk")
        self.obu.connected(RBC)
        self.give(32, M_VERSION=version)
        self.obu.act("train data")
        self.give(8, T_TRAIN_REF=self.sent(129)[-1].T_TRAIN)

    def give(self, number, *packets, peer=RBC, **values):
        self.stamp = max(self.stamp + 1, int(self.now * 100))
        usual = {"T_TRAIN": self.stamp % (1 << 32), "NID_LRBG": "1/1", "packets": list(packets)}
        self.obu.receive(peer, bytes(etcs.radio(number, self.version, **usual | values)))

    def authorise(self, *packets, **authority):
        self.give(3, Packet(15, **{"L_ENDSECTION": "5 km"} | authority), *TRACK, *packets)
        return self

    def move(self, to=None, wait=1.0, speed=36):
        self.now += wait
        self.obu.advance(self.now, to, speed)

    def pass_group(self, number, at, *balises):
        for index, balise in enumerate(balises or ({"N_PIG": 0}, {"N_PIG": 1})):
            self.move(at + 3 * index)
            usual = {"NID_C": 1, "NID_BG": number, "N_TOTAL": 1, "Q_LINK": 1}
            self.obu.read_balise(balise and bytes(etcs.balise(self.version, **usual | balise)))
        self.move(at + 30)

    def all(self, kind):
        self.events += self.obu.events()
        return [event for event in self.events if isinstance(event, kind)]

    def sent(self, number):
        messages = (etcs.decode(each.data, version=each.version) for each in self.all(Send))
        return [message for message in messages if number == message.NID_MESSAGE]

    def errors(self):
        return [p.M_ERROR for each in self.sent(136) for p in each.packets if p.NID_PACKET == 4]

    def noticed(self, text):
        return any(text in notice.text for notice in self.all(Notice))


def linking(*distances, reaction="no reaction"):
    links = [
        {"D_LINK": f"{distance} m", "NID_BG": number, "Q_LOCACC": 5, "Q_LINKORIENTATION": 1}
        | {"Q_LINKREACTION": reaction}
        for number, distance in enumerate(distances, 2)
    ]
    return Packet(5, links=links)


def test_a_message_is_acknowledged_if_it_asks():
    bench = Bench()
    bench.give(24)
    bench.give(24, M_ACK=1)
    assert [each.T_TRAIN_REF for each in bench.sent(146)] == [bench.stamp]


@pytest.mark.parametrize(
    ("packets", "values", "error"),
    [
        ([Packet(65, V_TSR=125)], {}, 3),
        ([Packet(99, OTHER_DATA="")], {}, 3),
        ([Packet(137)], {}, 3),
        ([Packet(65, L_PACKET="force 70")], {}, 3),
        ([], {"surplus": b"\0"}, 3),
        ([], {"T_TRAIN": 10001}, 4),
    ],
)
def test_an_inconsistent_message_is_reported_and_not_used(packets, values, error):
    bench = Bench()
    bench.give(3, Packet(15, L_ENDSECTION=900), *TRACK, *packets, M_ACK=1, **values)
    assert (bench.errors(), bench.sent(146), bench.obu.mode) == ([error], [], "SB")


def test_a_newer_rbc_may_use_unknown_packets():
    obu = Obu(Train(version="3.0"), rbc="1/1", lrbg="1/1")
    obu.act("open desk")
    obu.connected(RBC)
    obu.receive(RBC, bytes(etcs.radio(32, "3.0", M_VERSION="3.1")))
    obu.events()
    obu.receive(RBC, bytes(etcs.radio(24, "3.0", T_TRAIN=5, M_ACK=1) / Packet(99, OTHER_DATA="")))
    assert [event.data[0] for event in obu.events() if isinstance(event, Send)] == [146]


def test_the_clock_may_wrap_round():
    bench = Bench(now=(1 << 32) / 100 - 1)
    bench.move(wait=5, speed=0)
    assert (bench.authorise().obu.mode, bench.errors()) == ("FS", [])


@pytest.mark.parametrize(
    ("packets", "values", "reason"),
    [
        ([Packet(15, L_ENDSECTION=900), TRACK[0]], {}, "do not cover"),
        ([Packet(15, L_ENDSECTION=900, Q_DIR="reverse"), *TRACK], {}, ""),
        ([Packet(15, L_ENDSECTION=900), *TRACK], {"NID_LRBG": "1/9"}, "direction"),
    ],
)
def test_an_authority_that_cannot_be_used(packets, values, reason):
    bench = Bench()
    bench.give(3, *packets, **values)
    assert bench.obu.authority is None and bench.noticed(reason)


def test_the_profiles_must_reach_the_danger_point():
    bench, short = Bench(), Packet(21, gradients=[{}, {"D_GRADIENT": 920, "G_A": "end"}])
    bench.give(3, Packet(15, L_ENDSECTION=900, D_DP=21), short, TRACK[1])
    assert bench.obu.mode == "SB"
    bench.give(3, Packet(15, L_ENDSECTION=900, D_DP=20))
    assert bench.obu.mode == "FS"


def test_no_authority_until_an_emergency_stop_is_revoked():
    bench = Bench().authorise()
    bench.give(15, NID_EM=3, Q_DIR=1, D_EMERGENCYSTOP="400 m")
    assert bench.authorise().obu.authority == 400
    bench.give(18, NID_EM=3)
    assert bench.authorise().obu.authority == 5000


def test_a_shifted_reference():
    bench = Bench()
    bench.give(33, Packet(15, L_ENDSECTION=900), *TRACK, D_REF="-100 m")
    assert bench.obu.authority == 800


@pytest.mark.parametrize(("place", "left"), [(0, 1000), (1100, 4900)])
def test_a_section_timer_stops_when_the_train_enters(place, left):
    timer = {"T_SECTIONTIMER": "30 s", "D_SECTIONTIMERSTOPLOC": "50 m"}
    bench = Bench().authorise(sections=[{"L_SECTION": "1 km"}], **timer)
    assert bench.obu.deadline == pytest.approx(130, abs=0.1)
    bench.move(place, wait=20)
    bench.move(place, wait=11)
    assert bench.obu.authority == left
    assert [each.Q_MARQSTREASON for each in bench.sent(132)] == [8] * (not place)


def test_the_end_section_timer():
    bench = Bench().authorise(T_ENDTIMER="10 s", D_ENDTIMERSTARTLOC="1 km")
    bench.move(4100)
    bench.move(4200, wait=10)
    assert bench.obu.authority == 0


def test_the_target_speed_times_out():
    bench = Bench().authorise(V_EMA="80 km/h", T_EMA="10 s")
    bench.move(4990, speed=81)  # a slower train stays in ceiling speed monitoring (3.13.10.6)
    assert bench.obu.permitted_speed == 80
    bench.move(wait=10)
    assert bench.obu.permitted_speed == 0


def test_requests_follow_packet_57():
    """3.13.11: from 100 km/h braking takes 551 m, indication 361 m, and 10 s at 104 km/h 289 m."""
    bench = Bench().authorise(Packet(57, T_MAR=10, T_TIMEOUTRQST=1023, T_CYCRQST=20))
    counts = []
    for place, wait in [(3797, 1), (3800, 1), (4200, 19), (4200, 1)]:
        bench.move(place, wait)
        counts.append(len(bench.sent(132)))
    assert counts == [0, 1, 1, 2]


@pytest.mark.parametrize(
    ("parameters", "reported_at"),
    [
        ({"D_CYCLOC": "250 m"}, [300, 600]),
        ({"T_CYCLOC": "2 s"}, [200, 400, 600]),
        ({"locations": [{"D_LOC": 210, "Q_LGTLOC": 1}, {"D_LOC": 90, "Q_LGTLOC": 0}]}, [200, 600]),
    ],
)
def test_reports_follow_packet_58(parameters, reported_at):
    bench = Bench()
    bench.obu.advance(100, 0, 36)
    bench.authorise(Packet(58, **{"T_CYCLOC": 255, "D_CYCLOC": "none", "M_LOC": 2} | parameters))
    for place in range(100, 700, 100):
        bench.move(place)
    assert [d for each in bench.sent(136) if (d := each.packets[0].D_LRBG)] == reported_at


def test_a_linked_group_relocates_the_train_and_resets_its_doubt():
    bench = Bench(over_reading=0.05, under_reading=0.01).authorise(linking(1000))
    bench.pass_group(2, 1040)
    report = bench.sent(136)[-1].packets[0]
    assert (bench.obu.lrbg, bench.obu.authority) == ("1/2", 3970)
    assert (report.D_LRBG, report.L_DOUBTOVER, report.L_DOUBTUNDER) == (3, 6, 6)


def test_an_earlier_group_can_still_be_referred_to():
    bench = Bench().authorise()
    for number in range(2, 10):
        bench.pass_group(number, 100 * number)
    assert bench.authorise(L_ENDSECTION="2 km").obu.authority == 2000 - 930
    bench.pass_group(10, 1000)
    assert bench.authorise(L_ENDSECTION="3 km").obu.authority == 2000 - 1030


ONE_OF_TWO, TWINS = [{"N_PIG": 0}], [{"N_PIG": 0, "M_DUP": "next"}, None]


@pytest.mark.parametrize(
    ("number", "at", "balises", "lrbg", "errors", "mode"),
    [
        (2, 900, [], "1/1", [0], "TR"),
        (7, 500, [], "1/1", [], "FS"),
        (3, 1000, [], "1/1", [0], "TR"),
        (2, 1000, ONE_OF_TWO, "1/1", [1], "TR"),
        (2, 1000, TWINS, "1/2", [], "FS"),
        (2, 1000, [{"N_PIG": 1}, {"N_PIG": 0}], "1/1", [0], "TR"),
        (2, 1000, [{"M_MCOUNT": 1}, {"N_PIG": 1, "M_MCOUNT": 2}], "1/1", [1], "TR"),
        (2, 1000, [{"packets": [Packet(65, V_TSR=125)]}, {"N_PIG": 1}], "1/1", [1], "TR"),
    ],
)
def test_linking(number, at, balises, lrbg, errors, mode):
    bench = Bench().authorise(linking(1000, 1000, reaction="trip"))
    bench.pass_group(number, at, *balises)
    assert (bench.obu.lrbg, bench.errors(), bench.obu.mode) == (lrbg, errors, mode)


def test_two_missed_groups_brake_whatever_the_reaction():
    bench = Bench().authorise(linking(100, 100))
    bench.move(300)
    assert (bench.errors(), bench.obu.brake) == ([0, 0, 7], "service")


@pytest.mark.parametrize(
    ("balises", "error", "brake"),
    [
        (ONE_OF_TWO, 1, "service"),
        ([{"Q_LINK": 0}], 2, "service"),
        ([None], 2, "service"),
        ([{"packets": [Packet(145, Q_DIR="both")]}], 1, None),
    ],
)
def test_an_inconsistent_group_without_linking(balises, error, brake):
    bench = Bench().authorise()
    bench.pass_group(2, 500, *balises)
    assert (bench.errors(), bench.obu.brake, bench.obu.lrbg) == ([error], brake, "1/1")
    bench.move(600, speed=0)
    assert (bench.obu.brake, bench.obu.authority) == (None, 0 if brake else 4400)


def test_of_two_duplicates_the_later_one_counts():
    bench = Bench().authorise()
    first, second = ([Packet(65, NID_TSR=n, L_TSR=900, V_TSR=n)] for n in (2, 4))
    bench.pass_group(
        2, 500, {"M_DUP": 1, "packets": first}, {"N_PIG": 1, "M_DUP": 2, "packets": second}
    )
    assert bench.obu.permitted_speed == 20


def test_a_balise_of_a_higher_version_trips_the_train():
    bench = Bench().authorise()
    bench.obu.read_balise(bytes(etcs.balise("3.0")))
    assert bench.obu.mode == "TR"


@pytest.mark.parametrize(
    ("reaction", "mode", "brake"), [(0, "TR", "emergency"), (1, "FS", "service"), (2, "FS", None)]
)
def test_t_nvcontact(reaction, mode, brake):
    values = Packet(3, D_VALIDNV="now", NID_C=[1], T_NVCONTACT="20 s", M_NVCONTACT=reaction)
    bench = Bench().authorise(values)
    bench.move(100, wait=19.9)
    assert bench.obu.brake is None
    bench.move(110, wait=0.2)
    assert (bench.obu.mode, bench.obu.brake, bench.errors()) == (mode, brake, [5])
    if mode == "FS":
        bench.move(120, wait=60)
        assert (len(bench.all(HangUp)), len(bench.all(Call))) == (1, 2)
        bench.obu.connected(RBC)
        bench.give(24)
        assert bench.obu.brake is None


def test_national_values_end_at_another_country():
    bench = Bench().authorise(Packet(3, D_VALIDNV="now", NID_C=[1], T_NVCONTACT="20 s"))
    bench.pass_group(2, 100, {"NID_C": 2}, {"NID_C": 2, "N_PIG": 1})
    bench.move(200, wait=60)
    assert bench.obu.mode == "FS"


def test_the_accepting_rbc_is_heard_only_from_the_border_on():
    bench, other = Bench().authorise(Packet(131, D_RBCTR="1 km", NID_C=1, NID_RBC=2)), "rbc 1/2"
    bench.obu.connected(other)
    bench.give(32, M_VERSION="2.1", peer=other)
    bench.give(8, T_TRAIN_REF=bench.sent(129)[-1].T_TRAIN, peer=other)
    bench.give(16, peer=other)  # only three are kept, so this one is pushed out
    for length in (6000, 7000, 8000):
        bench.give(3, Packet(15, L_ENDSECTION=length), peer=other)
    bench.move(987)
    assert bench.obu.authority == 5000 - 987
    bench.move(989)
    bench.authorise()
    assert (bench.obu.mode, bench.obu.authority) == ("FS", 8000 - 989)
    bench.move(1300)
    for _ in range(4):
        assert bench.obu.sessions == [RBC, other]
        bench.move(wait=15)
    assert bench.obu.sessions == [other]


@pytest.mark.parametrize(("version", "asked"), [("2.1", "level 1"), ("3.0", None)])
def test_from_level_ntc_into_level_1(version, asked):
    bench = Bench(version)
    for action in ("level NTC 9", "start", "acknowledge"):
        assert bench.obu.act(action)
    order = Packet(41, D_LEVELTR="now", levels=[{"M_LEVELTR": "Level 1"}])
    authority = Packet(12, V_MAIN=20, L_ENDSECTION=900)
    bench.pass_group(2, 100, {"packets": [authority, *TRACK, order]}, {"N_PIG": 1})
    assert (bench.obu.level, bench.obu.mode, bench.obu.request) == ("1", "FS", asked)


@pytest.mark.parametrize(("levels", "level"), [([2, 3], "2"), ([2, 0], "1")])
def test_a_conditional_order_keeps_a_listed_level(levels, level):
    bench = Bench().authorise()
    order = Packet(46, levels=[{"M_LEVELTR": each} for each in levels])
    bench.pass_group(2, 100, {"packets": [order]}, {"N_PIG": 1})
    assert bench.obu.level == level


@pytest.mark.parametrize(("place", "mode"), [(100, "SR"), (300, "TR")])
def test_override_lasts_200_metres(place, mode):
    bench = Bench().authorise()
    assert bench.obu.act("override")
    bench.pass_group(2, place, {"packets": [Packet(137, Q_SRSTOP="stop")]}, {"N_PIG": 1})
    assert bench.obu.mode == mode


def test_wrong_calls():
    obu = Obu()
    assert not obu.act("start")
    with pytest.raises(etcs.EtcsError, match="did you mean start"):
        obu.act("strat")
    with pytest.raises(etcs.EtcsError, match="time that runs forwards"):
        obu.advance(-1)


def test_an_authorisation_for_a_supervised_manoeuvre_is_no_movement_authority():
    bench = Bench("3.0")
    bench.give(4, Packet(15, L_ENDSECTION="5 km"), *TRACK)
    assert (bench.obu.mode, bench.obu.authority) == ("SB", None)
    assert bench.authorise().obu.mode == "FS"
