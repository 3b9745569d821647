"""The balise groups that a train passed or missed, and their errors (3.4.4, 3.16.2)."""

from etcs_codec.analysis.incidents.bearings import ANTENNA, Fix, Mark, estimated
from etcs_codec.analysis.incidents.clues import Weight
from etcs_codec.analysis.incidents.inbox import Inbox
from etcs_codec.analysis.incidents.incident import (
    INFERRED,
    STATED,
    Cause,
    Explanation,
    Incident,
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

# M_ERROR
LINKING_ERROR, LINKED_GROUP_ERROR, UNLINKED_GROUP_ERROR, DOUBLE_LINKING_ERROR = 0, 1, 2, 7
_SURELY_READ = 100.0  # metres from the front end until a long group is read
_BALISE_SPACING = 12.0  # at most (SUBSET-040 4.1.1.2)
_SAME_ERROR = 5.0  # seconds within which the on-board records an error and reports it
_DEFAULT_INFORMATION, _REPOSITIONING = 254, 16
_LISTS = {Mode.SR: Cause.GROUP_NOT_IN_SR_LIST, Mode.SH: Cause.GROUP_NOT_IN_SH_LIST}


class Balises:
    def __init__(self, now: Situation, inbox: Inbox) -> None:
        self._now, self._inbox = now, inbox
        self.passage: Passage | None = None
        self._mark: Mark | None = None  # where the front end was at its reference balise
        self._last: tuple[float, Mark | None] = (0.0, None)  # when and where its last was read
        self._finished: Passage | None = None
        self._missed_in_a_row = 0
        self._error: tuple[Incident, Explanation, int | None] | None = None  # with the reaction
        self._error_time = 0.0
        self._is_reported = False
        # Until a run shows, a lone telegram is a sample, or the recording begins within its group.
        self.may_be_cut = True

    def read(self, telegram: Message, record: Record) -> None:
        now, group = self._now, identity(telegram.NID_C, telegram.NID_BG)
        if self.passage and self.passage.group != group:
            self.finish()
        done = self._finished
        is_again = done and done.group == group and telegram.N_PIG in done.telegrams
        if self.passage is None and is_again and now.clock.now - self._last[0] < _SAME_ERROR:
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
        elif self._links():
            self.miss_behind(fix, _SURELY_READ)

    def finish_before(self, fix: Fix) -> None:
        """At a reaction, the group being read counts if no further balise of it could come."""
        if passage := self.passage:
            link = next((each for each in self._links() if each.group == passage.group), None)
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
        while (links := self._links()) and reaction in (None, links[0].reaction):
            if fix.least - now.slack(fix) - margin < links[0].at + links[0].accuracy:
                return
            self._miss(fix.record)

    def pass_group(self, group: int, record: Record) -> Mark | None:
        """The place that linking gives a group. Those announced before it are done with."""
        now, track = self._now, self._now.told.track
        link = next((each for each in track.links if each.group == group), None)
        if link is None:
            if track.links and track.links[0].is_repositioning:
                track.pass_link()
            return None
        while track.links[0] is not link:
            if now.has_telegrams and self._links():
                self._miss(record)
            else:
                track.pass_link()
        self._missed_in_a_row = 0
        track.pass_link()
        return Mark(link.at, int(link.nominal), now.fix.drift if now.fix else 0.0)

    def check_list(self, group: int, records: tuple[Record, ...]) -> None:
        told = self._now.told
        listed = told.listed.get(told.mode) if told.mode is not None else None
        if told.mode in _LISTS and listed is not None and group not in listed:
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
        links = self._links() if passage.first.Q_LINK else []
        link = next((each for each in links if each.group == group), None)
        is_announced = link or not links or _is_repositioning(passage, links[0])
        mark = self.pass_group(group, records[0]) if passage.first.Q_LINK and is_announced else None
        if fault := _fault(passage, is_cut):
            if self.may_be_cut:
                return
            reaction = link.reaction if link else SERVICE_BRAKE if is_announced else NO_REACTION
            self._report(
                Explanation(*fault[:1], INFERRED, fault[1], records, group), reaction, link
            )
        elif link and (misfit := self._misfit(passage, link)):
            reaction = TRIP if misfit[0] is Cause.WRONG_DIRECTION else link.reaction
            evidence = (*now.told.source(5), *records)
            self._report(
                Explanation(misfit[0], INFERRED, misfit[1], evidence, group), reaction, link
            )
        elif is_announced:
            self._accept(passage, mark)

    def stated(self, error: int, group: int | None, record: Record) -> None:
        """JRU message 12, or packet 4, which names no group."""
        now, fix = self._now, self._now.fix
        if self.passage and group in (None, self.passage.group):
            self.finish()
        is_recent = now.clock.now - self._error_time <= _SAME_ERROR
        is_report = group is None and record.direction is not None
        if self._error and group in (None, self._error[1].group):
            is_known = is_recent or (is_report and not self._is_reported)
        else:
            is_known = False
        if not is_known:
            links = self._links() if error != UNLINKED_GROUP_ERROR else []
            near = (each for each in links[:1] if fix and each.at < fix.most + _SURELY_READ)
            link = next((each for each in links if each.group == group), next(near, None))
            self._unseen(error, group, link, record)
        assert self._error
        incident, explanation, reaction = self._error
        self._is_reported |= is_report
        explanation = explanation._replace(evidence=(*explanation.evidence, record))
        if explanation.cause is not Cause.UNKNOWN:
            explanation = explanation._replace(basis=STATED)
        self._error = incident, explanation, reaction
        now.close(incident, explanation)
        if error >= DOUBLE_LINKING_ERROR:  # 3.16.2.7
            words = "it found two errors of linking in a row"
            now.clue(Cause.LINKING, words, [record], SERVICE_BRAKE, Weight.REPORTED, group)
        elif is_recent or not is_known:
            self._clue(explanation, reaction, error != UNLINKED_GROUP_ERROR, Weight.REPORTED)

    def settle(self, is_over: bool = False) -> None:
        """An error is held back for a moment, since the on-board may yet state it."""
        if self._error and (is_over or self._now.clock.now - self._error_time > _SAME_ERROR):
            self._now.book.close(self._error[0])

    def _unseen(self, error: int, group: int | None, link: Link | None, record: Record) -> None:
        """An error that only the on-board's word shows."""
        now, fix = self._now, self._now.fix
        group = link.group if link and group is None else group
        name = "a balise group" if group is None else f"group {label(group)}"
        cause, words = Cause.INCONSISTENT_MESSAGE, f"the message of {name} was inconsistent"
        reaction: int | None = link.reaction if link else None if self._links() else SERVICE_BRAKE
        if error not in (LINKED_GROUP_ERROR, UNLINKED_GROUP_ERROR):
            cause, words = Cause.GROUP_MISSED, f"{name} was not found where linking announced it"
            reaction = link.reaction if link else None
        explanation = Explanation(cause, STATED, words, now.told.source(5) if link else (), group)
        if error == LINKING_ERROR and link and fix and _is_at(fix, link):
            fitting = (Cause.GROUP_MISSED, Cause.WRONG_DIRECTION)
            if fix.position.mode == Mode.TR:
                words = f"{name} was passed the wrong way"
                now.clue(Cause.WRONG_DIRECTION, words, [record], TRIP, Weight.REPORTED, group)
                words = f"{name} was not found as announced, or was passed the wrong way"
                explanation = Explanation(Cause.UNKNOWN, None, words, (), group, fitting)
        if link:
            now.told.track.link([each for each in now.told.track.links if each.at > link.at])
        self._hold(explanation, reaction, record)

    def _links(self) -> list[Link]:
        """Those that the on-board supervises (3.4.4.2.1.1)."""
        told = self._now.told
        return told.track.links if told.mode in WITH_AUTHORITY and not told.is_in_doubt else []

    def _miss(self, record: Record) -> None:
        now, link = self._now, self._now.told.track.pass_link()
        words = f"the linked group {label(link.group)} was not found"
        evidence = (*now.told.source(5), record)
        missed = Explanation(Cause.GROUP_MISSED, INFERRED, words, evidence, link.group)
        self._report(missed, link.reaction, link)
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
        if mark is None and now.fix and now.fix.position.group == group:
            mark = now.bearings.marks.get(group)  # the header counts from it already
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

    def _report(self, explanation: Explanation, reaction: int, link: Link | None) -> None:
        self._hold(explanation, reaction, explanation.evidence[-1])
        self._clue(explanation, reaction, link is not None, Weight.SHOWN)

    def _hold(self, explanation: Explanation, reaction: int | None, record: Record) -> None:
        now = self._now
        self.settle(is_over=True)
        incident = now.report(Kind.BALISE_ERROR, record, explanation)
        now.book.reopen(incident)
        self._error, self._is_reported = (incident, explanation, reaction), False
        self._error_time = now.clock.now

    def _clue(self, error: Explanation, reaction: int | None, linked: bool, weight: Weight) -> None:
        is_linking = linked and (reaction != SERVICE_BRAKE or bool(self._now.told.source(5)))
        cause = Cause.LINKING if is_linking else Cause.GROUP_MESSAGE
        if error.cause is Cause.WRONG_DIRECTION:
            cause = error.cause
        if reaction != NO_REACTION:
            self._now.clue(cause, error.words, error.evidence, reaction, weight, error.group)


def _is_at(fix: Fix, link: Link) -> bool:
    """Whether the train may be reading the group, and has not left its window."""
    return fix.least < link.at + link.accuracy and link.at - link.accuracy <= fix.most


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
