"""Messages as people and programs write them, by code that shares nothing with the reader."""

import json
from base64 import b64encode
from binascii import crc_hqx
from xml.sax.saxutils import escape

PIPE = r"\x7c"  # only Python writes this byte as it is


def ale(pdu, number=2):
    head = (8 + len(pdu)).to_bytes(2) + b"\x01\x10" + number.to_bytes(2) + b"\x01\x03"
    return head + crc_hqx(head, 0xFFFF).to_bytes(2) + pdu


def sapdu(message):
    return (b"\x0a" if message[0] > 128 else b"\x0b") + message + bytes.fromhex("5a17c3e904b86d21")


def pieces(items, width):
    return [items[at : at + width] for at in range(0, len(items), width)]


def bits(data):
    return "".join(f"{byte:08b}" for byte in data)


def escaped(data):
    return "".join(f"\\x{byte:02x}" for byte in data)


def printable(data):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)


def listed(spell, start="[", end="]", mark=", "):
    return lambda data: start + mark.join(map(spell, data)) + end


def signed(byte):
    return str(byte - 256 * (byte > 127))


NOTATIONS = {
    "hex": lambda data: data.hex(),
    "spaced": lambda data: data.hex(" ").upper(),
    "colons": lambda data: data.hex(":"),
    "base64": lambda data: b64encode(data).decode(),
    "bits": bits,
    "0b": lambda data: f"0b{bits(data)}",
    "0b list": listed("0b{:08b}".format),
    "C": listed(hex, "{", "}"),
    "0x": listed(hex, "", "", " "),
    "Ada": listed("16#{:02X}#".format, "(", ")"),
    "Java": listed("(byte) 0x{:02X}".format, "{", "}"),
    "signed": listed(signed),
    "decimal": listed(str),
    "Go": listed(str, mark=" "),
    "escapes": escaped,
    "string": lambda data: f'"{escaped(data)}"',
    "octal": lambda data: '"' + "".join(f"\\{byte:03o}" for byte in data) + '"',
    "Python": repr,
}


def quoted(text):
    return '"' + text.replace('"', '""') + '"'


# The lines above the data, the line for each text, and the lines below.
LAYOUTS = {
    "list": ([], lambda n, text: text, []),
    "log": ([], lambda n, text: f"2024-05-13 08:00:{n:02}.250 INFO radio {text}", []),
    "heading": ([], lambda n, text: f"08:00:{n:02} received:\n    {text}", []),
    "csv": (["time;hex;remark"], lambda n, text: f"08:00:{n:02};{quoted(text)};fine", []),
    "jsonl": ([], lambda n, text: json.dumps({"payload": text, "ts": n}), []),
    "json": (["["], lambda n, text: f' {{"time": {n},\n  "data": {json.dumps(text)}\n }},', ["]"]),
    "xml": (["<log>"], lambda n, text: f'<m t="{n}"><raw>{escape(text)}</raw></m>', ["</log>"]),
    "markdown": (
        ["| time | hex |", "|---|---|"],
        lambda n, text: f"| 08:00:{n:02} | `{text.replace('|', PIPE)}` |",
        [],
    ),
}


def wrapped(spell, width):
    return lambda data: pieces(spell(data), width)


def rows(width, row):
    return lambda data: [row(n * width, each) for n, each in enumerate(pieces(data, width))]


def swapped(data):
    return " ".join(f"{int.from_bytes(word, 'little'):04x}" for word in pieces(data, 2))


def hexdump(data):
    lines, last = [], None
    for n, row in enumerate(pieces(data, 16)):
        cells = f"{row[:8].hex(' ')}  {row[8:].hex(' ')}"
        line = "*" if row == last else f"{16 * n:08x}  {cells:48}  |{printable(row)}|"
        lines += [line] * (lines[-1:] != [line])
        last = row
    return [*lines, f"{len(data):08x}"]


def array(spell, width, start, end):
    return lambda data: [
        start,
        *("  " + ", ".join(map(spell, row)) + "," for row in pieces(data, width)),
        end,
    ]


WRAPPINGS = {
    "xxd -p": wrapped(bytes.hex, 60),
    "narrow hex": wrapped(bytes.hex, 16),
    "16 bytes": rows(16, lambda at, row: row.hex(" ").upper()),
    "PEM": wrapped(NOTATIONS["base64"], 64),
    "narrow base64": wrapped(NOTATIONS["base64"], 20),
    "bits": wrapped(bits, 80),
    "Wireshark": rows(16, lambda at, row: f"{at:04x}  {row.hex(' '):47}   {printable(row)}"),
    "offsets": rows(8, lambda at, row: f"{at:06x} {row.hex(' ')}"),
    "xxd": rows(16, lambda at, row: f"{at:08x}: {row.hex(' ', -2):39}  {printable(row)}"),
    "tcpdump": rows(16, lambda at, row: f"\t0x{at:04x}:  {row.hex(' ', -2)}"),
    "hexdump -C": hexdump,
    "od -tx1": lambda data: [
        *rows(16, lambda at, row: f"{at:07o} {row.hex(' ')}")(data),
        f"{len(data):07o}",
    ],
    "C array": array("0x{:02x}".format, 12, "unsigned char m[] = {", "};"),
    "Java array": array(signed, 10, "byte[] m = new byte[] {", "};"),
    "C strings": rows(12, lambda at, row: f'  "{escaped(row)}"'),
}
