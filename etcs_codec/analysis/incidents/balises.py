"""The balise groups that a train passed or missed (3.4.4, 3.16.2)."""

from etcs_codec.analysis.incidents.bearings import ANTENNA, Fix, Mark, estimated
from etcs_codec.analysis.incidents.group_errors import SURELY_READ, GroupErrors
from etcs_codec.analysis.incidents.inbox import Inbox
from etcs_codec.analysis.incidents.incident import (
    INFERRED,
    STATED,
    Cause,
    Explanation,
    Kind,
)
from etcs_codec.analysis.incidents.situation import Situation
from etcs_codec.analysis.passage import Passage, is_past
from etcs_codec.capture.record import Record
from etcs_codec.codec.message import Message
from etcs_codec.codec.validation import first_fault
from etcs_codec.codec.validation.groups import FITS_ALL, FITS_NONE
from etcs_codec.supervision.linking import NO_REACTION, SERVICE_BRAKE, TRIP, Link
from etcs_codec.supervision.terms import (
    KM_H,
    NOMINAL,
    REVERSE,
    WITH_AUTHORITY,
    Mode,
    identity,
    label,
)

_BALISE_SPACING = 12.0  # at most (SUBSET-040 4.1.1.2)
_READ_AGAIN = 5.0  # seconds within which a balise may be recorded twice
_DEFAULT_INFORMATION, _REPOSITIONING = 254, 16
_LISTS = {Mode.SR: Cause.GROUP_NOT_IN_SR_LIST, Mode.SH: Cause.GROUP_NOT_IN_SH_LIST}


class Balises:
    def __init__(self, now: Situation, inbox: Inbox) -> None:
        self._now, self._inbox = now, inbox
        self.errors = GroupErrors(now)
        self.passage: Passage | None = None
        self._mark: Mark | None = None  # where the front end was at its reference balise
        self._last: tuple[float, Mark | None] = (0.0, None)  # when and where its last was read
        self._finished: Passage | None = None
        self._missed_in_a_row = 0
        # Until a run shows, a lone telegram is a sample, or the recording begins within its group.
        self.may_be_cut = True

    def read(self, telegram: Message, record: Record) -> None:
        now, group = self._now, identity(telegram.NID_C, telegram.NID_BG)
        if self.passage and self.passage.group != group:
            self.finish()
        done = self._finished
        is_again = done and done.group == group and telegram.N_PIG in done.telegrams
        if self.passage is None and is_again and now.clock.now - self._last[0] < _READ_AGAIN:
            return
        self._last = now.clock.now, estimated(now.fix, now.clock.now)
        if self.passage is None or min(self.passage.telegrams) > telegram.N_PIG:
            self._mark = self._last[1]
        self.passage = self.passage or Passage(group)
        self.passage.add(telegram, record)
        if self.passage.is_complete:
            self.finish()

    def move(self, fix: Fix) -> None:
        """A group is over when the train is well past it, and so is the window of a link."""
        if self.passage:
            is_over = is_past(fix.position.speed, fix.time - self._last[0])
            if is_over or self._way_since_telegram(fix) > 3 * _BALISE_SPACING:
                self.finish()
        elif (links := self._now.told.track.links) and fix.least - SURELY_READ >= links[0].at:
            self.miss_behind(fix, SURELY_READ)

    def finish_before(self, fix: Fix) -> None:
        """At a reaction, the group being read counts if no further balise of it could come."""
        if passage := self.passage:
            link = next(
                (each for each in self._now.told.supervised_links if each.group == passage.group),
                None,
            )
            heading = int(link.nominal) if link else passage.heading
            last = {REVERSE: 0, NOMINAL: passage.first.N_TOTAL, None: None}[heading]
            speed = (fix.position.speed or 0) * KM_H
            way = max(self._way_since_telegram(fix), speed * (fix.time - self._last[0]))
            if last in passage.telegrams or way > _BALISE_SPACING / 2:
                self.finish()

    def finish_at_end(self) -> None:
        """The recording may end with the train over a group, whose other balises are to come."""
        fix = self._now.fix
        self.finish(is_cut=fix is None or self._way_since_telegram(fix) <= _BALISE_SPACING)

    def _way_since_telegram(self, fix: Fix) -> float:
        """At least."""
        mark = self._last[1]
        if mark is None or fix.front is None or fix.time < self._last[0]:
            return 0
        return abs(fix.front - mark.place) - abs(mark.drift - fix.drift)

    def miss_behind(self, fix: Fix, margin: float, reaction: int | None = None) -> None:
        """The links whose window the train has left, as long as they have this reaction."""
        now = self._now
        while (links := self._now.told.supervised_links) and reaction in (None, links[0].reaction):
            if fix.least - now.slack(fix) - margin < links[0].at + links[0].accuracy:
                return
            if self.passage and self.passage.group == links[0].group:
                return
            if not now.has_telegrams and (fix.front or 0) - links[0].at <= now.bearings.antenna + 1:
                return  # it may just as well be reading the group
            self._miss(fix.record)

    def pass_group(self, group: int, record: Record) -> Mark | None:
        """The place that linking gives a group. Those announced before it are done with."""
        now, track = self._now, self._now.told.track
        if not track.links:
            return None
        for link in track.links:
            if link.group == group:
                break
        else:
            if track.links[0].is_repositioning:
                track.pass_link()
            elif now.told.mode in WITH_AUTHORITY:
                track.link([])  # the on-board cannot have this linking
            return None
        while track.links[0] is not link:
            if now.has_telegrams and self._now.told.supervised_links:
                self._miss(record)
            else:
                track.pass_link()
        self._missed_in_a_row = 0
        track.pass_link()
        return Mark(link.at, int(link.nominal), now.fix.drift if now.fix else 0.0)

    def check_list(self, group: int, records: tuple[Record, ...]) -> None:
        told = self._now.told
        if told.mode not in _LISTS:
            return
        if (listed := told.listed.get(told.mode)) is not None and group not in listed:
            words = f"group {label(group)} is not in the list of groups that it may pass"
            given = told.source("staff responsible" if told.mode is Mode.SR else "authority")
            self._now.clue(_LISTS[told.mode], words, (*given, *records), group=group)

    def finish(self, is_cut: bool = False) -> None:
        """With `is_cut`, it is no fault that balises are missing."""
        passage, self.passage = self.passage, None
        if passage is None:
            return
        now, group, records = self._now, passage.group, tuple(passage.records)
        self._finished, is_cut = passage, is_cut or self.may_be_cut
        self.may_be_cut &= not (now.fix or (len(records) > 1 and records[0].time is not None))
        is_lrbg = now.fix and now.fix.position.group == group  # the header counts from it already
        links = now.told.supervised_links if passage.first.Q_LINK and not is_lrbg else []
        link = next((each for each in links if each.group == group), None)
        is_announced = link or not links or _is_repositioning(passage, links[0])
        mark = now.bearings.marks.get(group) if is_lrbg else None
        if passage.first.Q_LINK and is_announced and not mark:
            mark = self.pass_group(group, records[0])
        if fault := _fault(passage, is_cut):
            if self.may_be_cut:
                return
            reaction = link.reaction if link else SERVICE_BRAKE if is_announced else NO_REACTION
            self.errors.report(
                Explanation(fault[0], INFERRED, fault[1], records, group), reaction, link
            )
        elif link and (misfit := self._misfit(passage, link)):
            reaction = TRIP if misfit[0] is Cause.WRONG_DIRECTION else link.reaction
            evidence = (*now.told.source(5), *records)
            self.errors.report(
                Explanation(misfit[0], INFERRED, misfit[1], evidence, group), reaction, link
            )
        elif is_announced:
            self._accept(passage, mark)
        else:  # rejected (3.4.4.4.2), unless the on-board has other linking than is recorded
            now.told.is_in_doubt |= any(
                len(each.packets) > 1 for each in passage.telegrams.values()
            )

    def stated(self, error: int, group: int | None, record: Record) -> None:
        """JRU message 12, or packet 4, which names no group."""
        if self.passage and group in (None, self.passage.group):
            self.finish()
        self.errors.stated(error, group, record)

    def undecoded(self, record: Record) -> None:
        words = "a balise telegram does not decode"
        group = self.passage.group if self.passage else None
        error = Explanation(Cause.INCONSISTENT_MESSAGE, INFERRED, words, (record,), group)
        self.errors.report(error, NO_REACTION, None)

    def _miss(self, record: Record) -> None:
        now, link = self._now, self._now.told.track.pass_link()
        words = f"the linked group {label(link.group)} was not found"
        evidence = (*now.told.source(5), record)
        missed = Explanation(Cause.GROUP_MISSED, INFERRED, words, evidence, link.group)
        self.errors.report(missed, link.reaction, link)
        self._missed_in_a_row += 1
        if self._missed_in_a_row > 1:  # 3.16.2.7.1.1
            words = f"two linked groups in a row were not found, the second {label(link.group)}"
            now.clue(Cause.LINKING, words, evidence, SERVICE_BRAKE, group=link.group)

    def expects_brake(self) -> bool:
        """Whether missing the next link is the second miss in a row."""
        return self._missed_in_a_row > 0

    def _misfit(self, passage: Passage, link: Link) -> tuple[Cause, str] | None:
        name, mark, fix = label(link.group), self._mark, self._now.fix
        if passage.heading not in (None, int(link.nominal)):
            return Cause.WRONG_DIRECTION, f"group {name} was passed against its announced direction"
        if mark and fix and fix.front is not None and fix.position.group != link.group:
            doubt = link.accuracy + mark.drift - fix.drift + self._now.slack(fix)
            early = link.at - mark.place - (fix.most - fix.front)
            late = mark.place - link.at - (fix.front - fix.least) - ANTENNA
            if max(early, late) > doubt:
                off = f"{abs(mark.place - link.at):.0f} m {'before' if early > late else 'beyond'}"
                return Cause.GROUP_MISPLACED, f"group {name} was found {off} its announced place"
        return None

    def _accept(self, passage: Passage, mark: Mark | None) -> None:
        now, group, records = self._now, passage.group, tuple(passage.records)
        if mark is None and (mark := self._mark) is None:
            now.told.forget()
            now.bearings.forget()
            mark = Mark(0.0, None, 0.0)
        if mark.heading is None:
            mark.heading = passage.heading
        if passage.first.Q_LINK:
            now.bearings.mark(group, mark, is_read=True)
        self.check_list(group, records)
        telegrams = [each for each in passage.telegrams.values() if len(each.packets) > 1]
        if not telegrams:
            return
        if not passage.first.Q_LINK:
            now.told.misplacement = max(now.told.misplacement, abs(mark.drift - now.told.drift))
        self._inbox.take_group(group, mark, telegrams, records)
        if not self.may_be_cut and any(_has(each, _DEFAULT_INFORMATION) for each in telegrams):
            words = f"group {label(group)} sent its default telegram"
            default = Explanation(Cause.DEFAULT_TELEGRAM, STATED, words, records, group)
            now.report(Kind.BALISE_ERROR, records[-1], default)


def _has(telegram: Message, number: int) -> bool:
    return any(number == each.NID_PACKET for each in telegram.packets)


def _is_repositioning(passage: Passage, link: Link) -> bool:
    telegrams = passage.telegrams.values()
    return link.is_repositioning and any(_has(each, _REPOSITIONING) for each in telegrams)


def _fault(passage: Passage, is_cut: bool) -> tuple[Cause, str] | None:
    """3.16.2.4.1."""
    name, telegrams = label(passage.group), passage.telegrams.values()
    for telegram in telegrams:
        if len(telegram.packets) > 1 and (violation := first_fault(telegram, newer=True)):
            return Cause.INCONSISTENT_MESSAGE, f"group {name} is inconsistent, as {violation}"
    if not (passage.is_complete or is_cut) and (missing := passage.missing):
        balises = ", ".join(map(str, missing))
        return Cause.BALISE_MISSED, f"group {name} lacks the telegram with N_PIG {balises}"
    counters = {each.M_MCOUNT for each in telegrams if not each.M_DUP} - {FITS_ALL}
    if len(counters) > 1 or FITS_NONE in counters:
        return Cause.INCONSISTENT_MESSAGE, f"the message counters of group {name} do not match"
    return None
