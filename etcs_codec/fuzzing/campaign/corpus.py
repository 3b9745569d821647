"""Valid seeds for every message and packet that a target can be sent, and their mutants."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from typing import Any

from etcs_codec.codec.building import balise
from etcs_codec.codec.reading import attempt
from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.judges.obu import GROUP_AT, GROUP_BITS
from etcs_codec.fuzzing.campaign.samples import Samples
from etcs_codec.fuzzing.mutation.bits import Mutant, Run, Seed, put
from etcs_codec.fuzzing.mutation.messages import extra_packets, mutants, renumbered
from etcs_codec.fuzzing.mutation.rules import RULES, broken_rule
from etcs_codec.fuzzing.mutation.sequences import Step
from etcs_codec.language.vocabulary import BALISE, TRACK, TRAIN_TO_TRACK
from etcs_codec.schema.node import Packet
from etcs_codec.session.radio import compose
from etcs_codec.supervision.terms import BOTH, Mode, identity, parts

_LINK_AT = GROUP_AT + GROUP_BITS  # Q_LINK
_GOOD_GROUP, _BAD_GROUP = 16000, 16001  # NID_BG
_GENERAL = (24, 136)  # the first choice to carry a packet
_SPEAKING = (129, 130, 156)  # an RBC answers these in any mode


class Corpus:
    """`dialogue` is what led to the state. Its identities and packets make the seeds credible."""

    def __init__(self, samples: Samples, dialogue: Sequence[Step], balises: bool) -> None:
        self._samples, self._version = samples, samples.version
        self._real = [
            message
            for step in dialogue
            if step.data and (message := attempt(step.data, "radio", self._version))
        ]
        self._known: dict[int, Packet] = {}
        self._header: dict[str, Any] = {"T_TRAIN": 0, "M_ACK": 1}
        for message in self._real:
            self._known |= {packet.NID_PACKET: packet for packet in message.packets}
            for name in ("NID_ENGINE", "NID_LRBG", "M_VERSION", "Q_MARQSTREASON"):
                if name in vars(message) and not (name[0] == "Q" and name in self._header):
                    self._header[name] = vars(message)[name]
        self.seeds = [*self._radio_seeds(), *(self._telegrams() if balises else ())]
        self.post_trip = {seed: form for seed in self.seeds if (form := self._after_a_trip(seed))}
        self.packets: dict[int, Run] = {}
        for seed in self.seeds:
            self.packets = dict(zip(seed.numbers, seed.packets, strict=True)) | self.packets

    def mutants(self, others: Sequence[Samples]) -> Iterator[tuple[Mutant, Seed]]:
        """Each once, with its seed. `others` are of other versions."""
        seen: set[tuple[Any, ...]] = set()
        for seed, mutant, only_if_faulty in self._all(others):
            direction = None if seed.is_telegram else self._samples.direction
            if not mutant.data:
                continue
            # A packet is read by the same code in any message; a fault in it may not be.
            key = (seed.is_telegram, mutant.place.split()[-1], *mutant[3:])
            if (mutant.place, *key) in seen:
                continue
            rule = broken_rule(mutant.data, self._version, direction)
            if rule == "length" and mutant.operator == "value":  # another seed may have the branch
                key = (*key[:3], rule)
            elif mutant.operator != "valid" and not (only_if_faulty and rule not in RULES):
                seen.add((mutant.place, *key))
            if rule in RULES and seed.is_telegram:
                mutant = mutant._replace(data=_traceable(mutant.data))
            elif rule not in RULES and only_if_faulty:
                continue
            if mutant.operator == "value" and rule in ("", "length"):
                if key in seen:
                    continue
                seen.add(key)
            yield mutant, seed

    def naming(self, rbc: int) -> Iterator[tuple[Mutant, Seed]]:
        """Each seed with the identities that the target already holds: its RBC and its LRBG."""
        lrbg = self._header.get("NID_LRBG", self._known[0].NID_LRBG if 0 in self._known else 0)
        (nid_c, nid_rbc), nid_bg = parts(rbc), parts(lrbg)[1]
        known = {"NID_C": nid_c, "NID_RBC": nid_rbc, "NID_BG": nid_bg}
        known |= {"NID_PRVLRBG": lrbg, "NID_LTRBG": lrbg}
        for seed in self.seeds:
            data = seed.data
            for field in seed.fields:
                if field.name in known and field.offset >= seed.head.width:
                    data = put(data, field.offset, field.width, known[field.name])
            if data != seed.data:
                yield Mutant(data, "known identity", seed.place, "", "with known identities"), seed

    def _all(self, others: Sequence[Samples]) -> Iterator[tuple[Seed, Mutant, bool]]:
        for seed in self.seeds:
            if post_trip := self.post_trip.get(seed):
                yield from ((post_trip, mutant, True) for mutant in mutants(post_trip))
            yield from ((seed, mutant, False) for mutant in mutants(seed))
        hosts = {seed.name: seed for seed in reversed(self.seeds)}
        for name, seed in hosts.items():
            is_main = name in ("M3", "M24", "M129", "M136", "M156", "telegram")
            host = self.post_trip.get(seed, seed)
            extra = extra_packets(host, self.packets) if is_main else extra_packets(host, {}, [100])
            yield from ((host, mutant, False) for mutant in extra)
            if name in ("M24", "M136"):
                yield from ((seed, mutant, False) for mutant in renumbered(seed))
        for samples in others:
            yield from self._other_layouts(samples)

    def _other_layouts(self, samples: Samples) -> Iterator[tuple[Seed, Mutant, bool]]:
        change = f"in the layout of version {samples.version}"
        for number, packets, data in self._composed(samples, {}):
            if broken_rule(data, self._version, samples.direction):
                place = " ".join([f"M{number}", *(f"P{each.NID_PACKET}" for each in packets[-1:])])
                yield self.seeds[0], Mutant(data, "other version", place, "", change), False

    def _radio_seeds(self) -> Iterator[Seed]:
        for message in self._real:
            if message.NID_MESSAGE == 3:
                yield Seed(message)
        for _, _, data in self._composed(self._samples, self._known):
            if decoded := attempt(data, "radio", self._version):
                yield Seed(decoded)

    def _composed(
        self, samples: Samples, known: dict[int, Packet]
    ) -> Iterator[tuple[int | None, list[Packet], bytes]]:
        """Each message as it must be, and each packet in the first message that may hold it."""
        version, carried = samples.version, set()
        for each in sorted(samples.messages, key=lambda each: each.number not in _GENERAL):
            places = [each.numbers(place, version) for place in each.content.required]
            least = [known.get(place[0]) or samples.packets[place[0]][0] for place in places]
            contents = [least]
            optional = [n for some in each.content.optional for n in each.numbers(some, version)]
            for index, numbers in enumerate([*places, optional]):
                for number in numbers:
                    if number not in carried:
                        carried.add(number)
                        contents += [
                            [*least[:index], _placed(packet, known), *least[index + 1 :]]
                            for packet in samples.packets.get(number, ())
                        ]
            header = samples.headers[each.number] | {"Q_DIR": BOTH} | self._header
            header |= {name: values[0] for name, values in each.content.fixed.items()}
            values = {name: header[name] for name in samples.headers[each.number]}
            del values["packets"]
            for packets in contents:
                with suppress(EtcsError):
                    yield each.number, packets, compose("radio", version, packets, **values)

    def _telegrams(self) -> Iterator[Seed]:
        """Of unlinked groups of one balise, which an on-board reads wherever it is."""
        header = {"NID_C": 1, "NID_BG": _GOOD_GROUP, "N_TOTAL": 0, "Q_LINK": 0}
        empty = balise(self._version, **header)
        values = {name: value for name, value in vars(empty).items() if name != "packets"}
        yield Seed(empty)
        for number, packets in self._samples.packets.items():
            definition = TRACK.get(number, self._version)
            for packet in packets if definition and BALISE in definition.media else ():
                with suppress(EtcsError):
                    data = compose("balise", self._version, [packet, *empty.packets], **values)
                    if message := attempt(data, "balise", None):
                        yield Seed(message)

    def _after_a_trip(self, seed: Seed) -> Seed | None:
        """An RBC takes most reports in silence. One in Post Trip it answers (5.11.2.2 S120)."""
        if self._samples.direction != TRAIN_TO_TRACK or seed.data[0] in _SPEAKING:
            return None
        for field in seed.fields:
            if field.name == "M_MODE":
                data = put(seed.data, field.offset, field.width, Mode.PT)
                message = attempt(data, "radio", self._version)
                return Seed(message) if message else None
        return None


def _placed(packet: Packet, known: dict[int, Packet]) -> Packet:
    """A position report gets the train's own group and mode, so that the state stays."""
    if "M_MODE" in vars(packet) and 0 in known and "D_LRBG" in vars(packet):
        packet = copy(packet)
        packet.NID_LRBG, packet.M_MODE = known[0].NID_LRBG, known[0].M_MODE
    return packet


def _traceable(telegram: bytes) -> bytes:
    """From a linked group of its own: if that becomes the LRBG, the telegram was used."""
    return put(put(telegram, GROUP_AT, GROUP_BITS, identity(1, _BAD_GROUP)), _LINK_AT, 1, 1)
