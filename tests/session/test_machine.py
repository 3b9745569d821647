"""No order of input crashes the on-board unit, and all that it sends is valid."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import etcs_codec as etcs
from etcs_codec import Packet
from etcs_codec.language.versions import SYSTEM_VERSIONS
from etcs_codec.session import Send
from etcs_codec.session.obu.driver import ACTIONS
from tests.session.test_obu import Bench, linking
from tests.support import VECTORS

PEERS = st.sampled_from(["rbc 1/1", "rbc 1/1", "rbc 1/2"])
DISTANCES = st.sampled_from([0, 20, 400, 32766])
SAMPLES = {
    (version, kind): [
        etcs.decode(each["hex"], kind, version)
        for each in VECTORS
        if (each["version"], each["kind"]) == (version, kind)
        and each["hex"][0] not in "89"[: 2 * (kind == "radio")]
    ]
    for version in SYSTEM_VERSIONS
    for kind in ("radio", "balise")
}


class OnBoard(RuleBasedStateMachine):
    @initialize(
        version=st.sampled_from(SYSTEM_VERSIONS), running=st.booleans(), radios=st.integers(1, 2)
    )
    def wake(self, version, running, radios):
        self.bench = Bench(version, radios=radios, over_reading=0.05)
        self.obu, self.place = self.bench.obu, 0
        if running:
            self.bench.authorise(linking(100, 300))

    @rule(
        action=st.sampled_from(
            [*ACTIONS, "acknowledge", "level 0", "level 1", "level 2", "level NTC 9"]
        )
    )
    def drive(self, action):
        self.obu.act(action)

    @rule(
        run=st.sampled_from([0, 0, 3, 100, -50, 5000, 400_000]),
        wait=st.sampled_from([0, 1, 16, 400]),
        speed=st.sampled_from([0, 0, 30, 700]),
    )
    def move(self, run, wait, speed):
        self.place += run
        self.bench.move(self.place, wait, speed)

    @rule(peer=PEERS, up=st.booleans())
    def link(self, peer, up):
        (self.obu.connected if up else self.obu.disconnected)(peer)

    @rule(peer=PEERS, version=st.integers(0, 127) | st.none())
    def answer_a_call(self, peer, version):
        self.obu.connected(peer)
        self.bench.give(32, peer=peer, M_VERSION=self.bench.version if version is None else version)

    @rule(
        peer=PEERS,
        pick=st.integers(0, 999),
        flip=st.none() | st.integers(0, 9999),
        own=st.booleans(),
    )
    def any_message(self, peer, pick, flip, own):
        """A vector with a fresh time stamp, perhaps with the train's LRBG, perhaps damaged."""
        samples = SAMPLES[self.bench.version, "radio"]
        values = samples[pick % len(samples)].to_dict()
        self.bench.stamp = values["T_TRAIN"] = max(self.bench.stamp + 1, int(self.bench.now * 100))
        if own and "NID_LRBG" in values:
            values["NID_LRBG"] = self.obu.lrbg or "unknown"
        self.obu.receive(peer, damaged(bytes(etcs.from_dict(values)), flip))

    @rule(peer=PEERS, order=st.integers(0, 6), distance=DISTANCES)
    def order(self, peer, order, distance):
        levels = [{"M_LEVELTR": each, "L_ACKLEVELTR": 50} for each in (0, 2, 3)]
        packet = [
            Packet(131, D_RBCTR=distance, NID_C=1, NID_RBC=2),
            Packet(42, Q_RBC=0, NID_C=1, NID_RBC=1),
            Packet(42, Q_RBC=1, NID_C=1, NID_RBC=2),
            *(Packet(41, D_LEVELTR=distance, levels=[level]) for level in levels),
            Packet(58, T_CYCLOC=0, D_CYCLOC=distance),
        ][order]
        self.bench.give(24, packet, peer=peer, NID_LRBG=self.obu.lrbg or "unknown")

    @rule(pick=st.integers(0, 999), flip=st.none() | st.integers(0, 9999), group=st.integers(1, 4))
    def any_group(self, pick, flip, group):
        samples = SAMPLES[self.bench.version, "balise"]
        header = {"NID_C": 1, "NID_BG": group, "N_TOTAL": 1, "M_DUP": 0, "M_MCOUNT": 255}
        values = samples[pick % len(samples)].to_dict() | header
        self.obu.read_balise(damaged(bytes(etcs.from_dict(values | {"N_PIG": 0})), flip))
        self.obu.read_balise(bytes(etcs.from_dict(values | {"N_PIG": 1, "packets": []})))

    @rule(peer=PEERS, data=st.binary(max_size=30), from_balise=st.booleans())
    def noise(self, peer, data, from_balise):
        self.obu.read_balise(data or None) if from_balise else self.obu.receive(peer, data)

    @invariant()
    def sends_only_valid_messages(self):
        for event in self.obu.events():
            if isinstance(event, Send):
                message = etcs.decode(event.data, "radio", event.version)
                assert (message.direction, etcs.validate(message)) == ("train to track", [])
        assert self.obu.permitted_speed >= 0
        assert self.obu.deadline is None or self.obu.deadline > self.bench.now
        assert (self.obu.mode in ("FS", "OS")) <= (self.obu.authority is not None)


def damaged(data, bit):
    if bit is None:
        return data
    return (int.from_bytes(data) ^ 1 << bit % (8 * len(data))).to_bytes(len(data))


TestOnBoard = OnBoard.TestCase
TestOnBoard.settings = settings(max_examples=100, stateful_step_count=40)
