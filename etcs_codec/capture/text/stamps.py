"""Finding the time stamp in a line of free form. `times` reads its value."""

import re
from functools import lru_cache

from etcs_codec.capture.text.recognition import whole
from etcs_codec.capture.text.times import STAMP, USUAL_STAMP, ZONE_OR_HALF

_STAMP_SIGN = re.compile(
    r"[:/T-]\d|\.\d\d?\.|20\d{6}[ _,;]\d|^\[?20\d{12}"
)  # far quicker to rule out than a stamp
_AFTER_STAMP = ' \t,;:|])"'
_USUAL = re.compile(rf"((?>(?a:{USUAL_STAMP}))) (?!{ZONE_OR_HALF})[{re.escape(_AFTER_STAMP)}]*+")
_SECONDS = re.compile(
    r"""(?:\#?\d{1,9}[:.)]?[\s;,]{1,12}(?=\d+\.))?     # a counter
    (?:[\[("]\s{0,12}|t=)?
    ( [+-]?\d{1,13}(?:\.\d{1,9}|,\d{1,9}(?=[\s;\])"|])|(?=\ ?m?s\b))
    | [12]\d{9}(?:\d{3})?                               # Unix time
    )(?:\ ?(m?s)\b)?(?=[\s,;:|\])"])""",
    re.VERBOSE | re.ASCII,
)
_THOUSANDS = re.compile(  # with a comma after it, this would be a counter and a column
    r"\[?(\d{1,3}(?:(?:[,']\d{3})+\.|(?:[.']\d{3})+,)\d{1,9}(?: ?m?s\b)?)(?=[\s;|\]])", re.ASCII
)
# No counter and seconds, but a compact date whose order nothing tells.
_SHORT_PACKED = re.compile(r"\[?(\d\d(?:0[1-9]|1[0-2])\d\d [0-2]\d[0-5]\d[0-5]\d\.\d++)")
# Three numbers, or a clock, at the start of a line; but no address.
_UNKNOWN_STAMP = re.compile(
    r"[\[(]?(?!\d+(?:\.\d+){3}(?::\d+)?(?![\w.]))"
    r"(\d{1,8}(?:[:h]\d\d(?! )|[._/-][A-Z]?\d{1,6}[._/-]\d)[\w:./-]*+(?: \d\d[:.][\d:.]++)?"
    r"|\d{6,8}[ _T-]\d{6}(?:\.\d++)?\b|\d\d:\d\d\b)",
    re.ASCII,
)
# A clock after a date, with other marks than colons. One without seconds is not understood.
_OTHER_CLOCK = re.compile(r"(\d\d?)[.h_-](\d\d)(?:[.m_-](\d\d(?:[.,]\d{1,9})?)s?)?(?=[\s;|\]])")
# A date in another language, as `unstamped` leaves it.
_UNKNOWN_DATE = re.compile(r"(\d\d?\.?[ /-][^\W\d]{3,10}\.?[ /-](?:20)?\d\d),? ; ")


@lru_cache(maxsize=1)  # several readers ask about a line in turn
def unstamped(line: str) -> tuple[str, str]:
    """The time stamp, and the rest of the line."""
    if usual := _USUAL.match(line):
        return usual[1], line[usual.end() :]
    if grouped := _THOUSANDS.match(line) or _SHORT_PACKED.match(line):
        return grouped[1], line[grouped.end() :].lstrip(_AFTER_STAMP)
    stamp = STAMP.search(line) if _STAMP_SIGN.search(line) else None
    if not stamp and (seconds := _SECONDS.match(line)):
        _, comma, fraction = seconds[1].partition(",")
        if not comma or not whole(fraction + line[seconds.end(1) :]):
            return seconds[1] + (seconds[2] or ""), line[seconds.end() :].lstrip(_AFTER_STAMP)
    if not stamp:
        return "", line
    end, fraction_at = stamp.end(), stamp.start("fraction")
    if stamp["fraction"] and line[fraction_at - 1] == ",":
        is_cut_off = not stamp.start() and end == len(line)
        if is_cut_off or whole(line[fraction_at:]):
            end = fraction_at - 1  # the comma parts two columns, and is no decimal comma
    before, after = line[: stamp.start()].rstrip(' \t["('), line[end:].lstrip(_AFTER_STAMP)
    text = line[stamp.start() : end]
    if not stamp["clock"] and (clock := _OTHER_CLOCK.match(after)):
        text += " " + (":".join(clock.groups()) if clock[3] else clock[0])
        after = after[clock.end() :].lstrip(_AFTER_STAMP)
    return text, f"{before} ; {after}" if before else after


def time_fields(stamp: str, head: str) -> dict[str, str]:
    """Also what is not understood in `head`, the words before the data, so that it is reported."""
    if not stamp:
        unknown = _UNKNOWN_STAMP.match(head)
        return {"time": unknown[1] if unknown else ""}
    date = " ; " in head and _UNKNOWN_DATE.match(head)
    return {"time": stamp, "date": date[1]} if date else {"time": stamp}
