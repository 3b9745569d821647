"""Which message a template chooses, and templates of several names."""

import pytest

import etcs_codec


def built(etcs, *arguments):
    """The kind, the number and the packets of each document. All of them must be valid."""
    text = etcs("template", *arguments).stdout
    assert etcs("check", "--no-dialogue", input=text).exit_code == 0
    version = arguments[-1] if "--system-version" in arguments else "3.0"
    lines = etcs("encode", input=text).stdout.split()
    messages = [etcs_codec.decode(line, version=version) for line in lines]
    return [
        (vars(each).get("NID_MESSAGE", each.kind), [p.NID_PACKET for p in each.packets])
        for each in messages
    ]


@pytest.mark.parametrize("version", ["1.0", "1.1", "2.0", "2.1", "2.2", "3.0"])
def test_a_packet_comes_in_an_air_gap_message(etcs, version):
    assert built(etcs, "P15", "--system-version", version) == [(3, [15])]
    assert built(etcs, "T11", "--system-version", version) == [(129, [0, 11])]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("P65 P66 P41", [("balise", [65, 66, 41, 255])]),
        ("P21 P15 P27", [(3, [15, 21, 27])]),
        ("M24 P65 M155", [(24, [65]), (155, [])]),
        ("P65 T4", [("balise", [65, 255]), (136, [0, 4])]),
        ("T0 T1", [(136, [0]), (136, [1])]),
        ("P65 P65", [("balise", [65, 255])] * 2),
        ("packet 65 gradient profile", [("balise", [65, 21, 255])]),
    ],
)
def test_several_names(etcs, words, expected):
    assert built(etcs, *words.split()) == expected


def test_an_unknown_name_among_several_is_named(etcs):
    result = etcs("template", "P5", "gradient", "profil", "P27")
    assert (result.exit_code, result.stdout) == (2, "")
    assert '"gradient profil"' in result.stderr
