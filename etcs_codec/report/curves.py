"""The chart of `etcs curves`, as SVG, and as a page that adds the tables."""

from collections.abc import Iterator
from html import escape
from math import ceil, floor, log10
from xml.etree.ElementTree import Element, SubElement, tostring

from etcs_codec.analysis.curves.case import Case
from etcs_codec.analysis.curves.envelope import Line, envelopes
from etcs_codec.analysis.curves.sheet import approaches, cell, facts, notes, sheets
from etcs_codec.supervision.braking.targets import TargetKind
from etcs_codec.text import printable

_WIDTH, _HEIGHT = 1100, 600
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 1076, 104, 544
_LINES = {  # what each is called, its colour, its width and its dashes
    "MRSP": ("Speed profile", "#c9ced6", 6, ""),
    "I": ("Indication", "#1f77b4", 1.6, ""),
    "P": ("Permitted", "#1a7f37", 2.2, ""),
    "W": ("Warning", "#c99a00", 1.6, ""),
    "SBI": ("SBI", "#e8690b", 1.6, ""),
    "EBI": ("EBI", "#c9182b", 2.2, ""),
    "SBD": ("SBD", "#555", 1.2, "2 3"),
    "EBD": ("EBD", "#111", 1.2, "7 4"),
}
_MARKS = {TargetKind.EOA: "EOA", TargetKind.SVL: "SvL", TargetKind.LOA: "LOA"}
_STYLE = """
body { font: 15px system-ui, sans-serif; max-width: 1100px; margin: 1em auto; padding: 0 1em }
svg { width: 100%; height: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 2px 12px; text-align: right; border-bottom: 1px solid #ddd }
h2 { font-size: 1.05em; margin-top: 1.6em }
"""


def svg(case: Case) -> str:
    lines = envelopes(case)
    start, end = lines["MRSP"][0][0], lines["MRSP"][-1][0]
    top = 10 * ceil(max(speed or 0 for _, speed in lines["MRSP"]) / 10) + 20

    def x(place: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * (place - start) / (end - start), 1)

    def y(speed: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * speed / top, 1)

    def path(line: Line) -> Iterator[str]:
        move = "M"
        for place, speed in line:
            if speed is None or speed > top:
                move = "M"
            else:
                yield f"{move}{x(place)} {y(speed)}"
                move = "L"

    root = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {_WIDTH} {_HEIGHT}")
    root.attrib |= {"role": "img", "font-family": "system-ui, sans-serif", "font-size": "13"}

    def add(tag: str, content: str | None = None, **values: object) -> None:
        names = {name.replace("_", "-"): str(value) for name, value in values.items()}
        SubElement(root, tag, names).text = content

    add("title", printable(case.title))
    add("rect", width=_WIDTH, height=_HEIGHT, fill="white")
    add("text", printable(case.title), x=_LEFT, y=26, font_size=18, font_weight="bold")
    add("text", next(facts(case)), x=_LEFT, y=46, fill="#555")
    for place in _ticks(start, end):
        add("path", d=f"M{x(place)} {_TOP}V{_BOTTOM}", stroke="#eee")
        add("text", f"{place:,.10g}", x=x(place), y=_BOTTOM + 18, text_anchor="middle")
    for speed in _ticks(0, top):
        add("path", d=f"M{_LEFT} {y(speed)}H{_RIGHT}", stroke="#eee" if speed else "#888")
        add("text", f"{speed:g}", x=_LEFT - 8, y=y(speed) + 4, text_anchor="end")
    add("text", "Place, m", x=_RIGHT, y=_BOTTOM + 40, text_anchor="end", fill="#555")
    add("text", "km/h", x=_LEFT - 8, y=_TOP - 12, text_anchor="end", fill="#555")
    for kind, at, _ in (each.target for each in approaches(case)):
        if kind in _MARKS:
            side = "start" if kind is TargetKind.SVL else "end"
            add("path", d=f"M{x(at)} {_TOP}V{_BOTTOM}", stroke="#888")
            add(
                "text",
                _MARKS[kind],
                x=x(at) + (2 if side == "start" else -2),
                y=_TOP - 4,
                text_anchor=side,
            )
    key = _LEFT
    for name, line in lines.items():
        called, colour, width, dashes = _LINES[name]
        look = {"stroke": colour, "stroke_width": width, "stroke_dasharray": dashes or "none"}
        add("path", None, d="".join(path(line)), fill="none", id=name, **look)
        add("path", None, d=f"M{key} 68h26", **look)
        add("text", called, x=key + 32, y=72)
        key += 54 + 7 * len(called)
    return tostring(root, encoding="unicode")


def page(case: Case, step: float) -> Iterator[str]:
    yield '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{escape(printable(case.title))}</title>\n<style>{_STYLE}</style>"
    yield svg(case)
    _, *others = facts(case)
    yield from (f"<p>{escape(line)}.</p>" for line in others)
    yield from (f"<p>Note: {escape(note)}.</p>" for note in notes(case))
    yield "<p>Places are in metres, without position inaccuracy. Times are in seconds.</p>"
    for heading, _, rows in sheets(case, step):
        yield f"<h2>{heading}</h2>\n<table>"
        yield from ("<tr>" + "".join(f"<th>{name}" for name in row) for row in rows[:1])
        yield from ("<tr>" + "".join(f"<td>{cell(*each)}" for each in row.items()) for row in rows)
        yield "</table>"


def _ticks(start: float, end: float) -> list[float]:
    """Round values, twelve at most."""
    unit = 10.0 ** floor(log10((end - start) / 12))
    step = next(unit * n for n in (1, 2, 5, 10) if (end - start) / (unit * n) <= 12)
    return [step * n for n in range(ceil(start / step), floor(end / step) + 1)]
