"""ALE in TLS. OpenSSL makes the records where it can, in memory."""

import contextlib
import datetime
import random
import ssl
import struct

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from etcs_codec import EtcsError
from etcs_codec.airgap import tls
from tests.capture.pcap.wire import KEYS, TRAIN, Tcp, contents, dialogue, euroradio, outcome, read

MESSAGES = dialogue()
PACKETS, SENT = euroradio(MESSAGES), contents(MESSAGES)
FRMCS = ("10.0.0.2", 7913)


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name = x509.Name.from_rfc4514_string("CN=rbc")
    builder = x509.CertificateBuilder(
        name, name, key.public_key(), 1, now, now + datetime.timedelta(1)
    )
    pem, path = serialization.Encoding.PEM, tmp_path_factory.mktemp("tls") / "rbc.pem"
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(secret + builder.sign(key, hashes.SHA256()).public_bytes(pem))
    return path


def by_openssl(certificate, cipher, writes=PACKETS):
    """The writes of a connection: of TLS 1.2 with `cipher`, or else of TLS 1.3."""
    ends, wire = {}, []
    for up, protocol in (True, ssl.PROTOCOL_TLS_CLIENT), (False, ssl.PROTOCOL_TLS_SERVER):
        context, incoming, outgoing = ssl.SSLContext(protocol), ssl.MemoryBIO(), ssl.MemoryBIO()
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        context.load_cert_chain(certificate)
        if cipher:
            context.maximum_version = ssl.TLSVersion.TLSv1_2
            try:
                context.set_ciphers(f"{cipher}:@SECLEVEL=0")
            except ssl.SSLError:
                pytest.skip(f"this OpenSSL lacks {cipher}")
        ends[up] = context.wrap_bio(incoming, outgoing, server_side=not up), incoming, outgoing

    def carry(up):
        if data := ends[up][2].read():
            ends[not up][1].write(data)
            wire.append((up, data))

    for up in (True, False) * 3:
        with contextlib.suppress(ssl.SSLWantReadError):
            ends[up][0].do_handshake()
        carry(up)
    for up, data in writes:
        ends[up][0].write(data)
        carry(up)
    return wire


def record(kind, body):
    return struct.pack(">BHH", kind, 0x0303, len(body)) + body


def hello(suite, extensions=b""):
    body = b"\x03\x03" + bytes(33) + struct.pack(">HBH", suite, 0, len(extensions)) + extensions
    return b"\x02" + len(body).to_bytes(3) + body


def by_hand(suite, tag, is_13, extensions=b""):
    """After RFC 5246 6.2.3.1, and RFC 8446 5.2 with RFC 9150. The hello fills two records."""
    chance, greeting = random.Random(suite), hello(suite, extensions + b"\0\x2b\0\2\3\4" * is_13)

    def protected(kind, data):
        if is_13:
            kind, data = 23, data + bytes([kind]) + bytes(chance.choice([0, 0, 5]))
        return record(kind, data + chance.randbytes(tag))

    finished = record(20, b"\x01") + protected(22, b"\x14\0\0\x0c" + bytes(12))
    return [
        (True, record(22, b"\x01\0\0\x02\x03\x03")),
        (False, record(22, greeting[:9]) + record(22, greeting[9:]) + finished),
        (True, finished),
        *((up, protected(23, data)) for up, data in PACKETS),
        (True, protected(21, b"\x01\x00")),
    ]


def split(writes, size):
    return [(up, data[at : at + size]) for up, data in writes for at in range(0, len(data), size)]


def captured(writes, server=FRMCS):
    return Tcp(TRAIN, server).whole(writes)


@pytest.mark.parametrize("size", [1, 7, 1400])
def test_tls_12_without_encryption_is_read(certificate, size):
    """ALE packets are cut across records, and records across segments."""
    writes = by_openssl(certificate, "ECDHE-ECDSA-NULL-SHA", split(PACKETS, 17))
    records = read(captured(split(writes, size)), keys=KEYS)
    assert outcome(records) == SENT
    assert {each.notes for each in records} == {("MAC good",)}


SUITES = [
    (1, 16, False),
    (0x3B, 32, False),
    (0xC03B, 48, False),
    (0xC0B4, 32, True),
    (0xC0B5, 48, True),
]


@pytest.mark.parametrize("suite", [*SUITES, (2, 10, False, b"\0\4\0\0")])
def test_each_size_of_tag(suite):
    assert outcome(read(captured(split(by_hand(*suite), 11), ("10.0.0.2", 1)))) == SENT


@pytest.mark.parametrize("suite", SUITES)
def test_without_the_handshake_the_records_show_the_tag(suite):
    assert outcome(read(Tcp().carry(by_hand(*suite)[5:]))) == SENT


def test_a_capture_that_starts_within_a_record():
    stream = b"".join(data for up, data in by_hand(0x3B, 32, False)[3:] if up)[20:]
    first, *others = outcome(read(Tcp().carry([(True, stream)])))
    assert first.endswith("they are no whole TLS record")
    assert others == [data for up, data in MESSAGES if up]


def test_a_lost_segment_costs_its_record_alone():
    writes = by_hand(0xC0B4, 32, True)
    up, data = writes[9]
    writes[9:10] = (up, data[:20]), (up, data[20:30]), (up, data[30:])
    frames = Tcp().carry(writes)
    found = outcome(read(frames[:10] + frames[11:]))
    assert [each for each in found if isinstance(each, bytes)] == SENT[:2] + SENT[3:]
    assert found[2] == "a gap of 30 bytes in the TCP stream: missing from the capture"


def test_a_last_record_that_is_cut_short_is_reported():
    *writes, (up, data) = by_hand(0x3B, 32, False)[:-2]
    found = outcome(read(Tcp().carry([*writes, (up, data[:-1])])))
    assert found[:-1] == SENT[:-1]
    assert found[-1].endswith("a TLS record is cut short")


@pytest.mark.parametrize(
    ("cipher", "named"),
    [
        (None, "TLS 1.3, encrypted with the cipher suite 0x130"),
        ("ECDHE-ECDSA-AES128-GCM-SHA256", "TLS 1.2, encrypted with the cipher suite 0xC02B"),
    ],
)
def test_encryption_is_named(certificate, cipher, named):
    writes = by_openssl(certificate, cipher)
    with pytest.raises(EtcsError, match=f"1 connection not read: {named}"):
        read(captured(split(writes, 3)))
    with pytest.raises(EtcsError, match="TLS whose handshake was not captured"):
        read(captured(writes[-6:]))
    plain = Tcp().whole(PACKETS)
    *found, fault = outcome(read(captured(writes) + plain))
    assert found == SENT
    assert fault.startswith(f"not read: {named}")
    assert outcome(read(captured(writes, ("10.0.0.9", 443)) + plain)) == SENT


def test_fatal_alerts_are_named():
    refused = [by_hand(1, 16, False)[0], (False, record(21, b"\x02\x28"))]
    with pytest.raises(EtcsError, match="TLS ended with the alert: handshake failure"):
        read(captured(refused))
    broken = [*by_hand(1, 16, False)[:-2], (False, record(21, b"\x02\x14" + bytes(16)))]
    assert outcome(read(captured(broken))) == [*SENT, "TLS ended with the alert: bad record MAC"]


def test_what_is_held_is_bounded():
    reader = tls.RecordReader(lambda data: False)
    list(reader.feed(0, record(22, b"\x02\xff\xff\xff"), None))
    for data in [record(22, bytes(16000)), record(23, bytes(16000)), bytes(16000)] * 10:
        list(reader.feed(0, data, None))
        assert reader.weight < 2 * tls.MAX_HELD
