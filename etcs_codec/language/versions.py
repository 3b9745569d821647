"""The system versions, and sets of them for saying where a layout differs."""

from etcs_codec.schema.variable import Versions

SYSTEM_VERSIONS = ("1.0", "1.1", "2.0", "2.1", "2.2", "2.3", "3.0")

# "2.3/2.1" is a 2.3 trackside talking to an on-board that goes no higher than 2.1. Each such pair
# falls back on the layouts of one system version (6.5.2.3.3 to 6.5.2.3.8).
FALL_BACKS = {
    "2.2/2.0": "2.1",
    "2.2/2.1": "2.1",
    "2.3/2.0": "2.1",
    "2.3/2.1": "2.1",
    "2.3/2.2": "2.2",
}
VERSIONS = (*SYSTEM_VERSIONS, *FALL_BACKS)
ALL = frozenset(VERSIONS)

# A JRU record's layout goes by the issue of SUBSET-027, whatever system version it records.
JRU_ISSUES = ("2.0.0", "2.2.4", "3.1.0", "3.3.0", "4.0.0")


def between(first: str, last: str) -> Versions:
    return frozenset(each for each in VERSIONS if first <= FALL_BACKS.get(each, each) <= last)


def since(first: str) -> Versions:
    return between(first, SYSTEM_VERSIONS[-1])


def until(last: str) -> Versions:
    return between(SYSTEM_VERSIONS[0], last)


def only(version: str) -> Versions:
    return between(version, version)


X1 = until("1.1")
X2_ON = since("2.0")

# Towards a 2.2 on-board a 2.3 trackside keeps its own list of packets (6.5.2.3.16).
PACKETS_OF_2_3 = only("2.3") | {"2.3/2.2"}
