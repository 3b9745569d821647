"""Actions that let a train move or stop it. A conditional stop tells where its authority ends."""

from etcs_codec.fuzzing.campaign.states import Ways
from etcs_codec.fuzzing.campaign.walks import orders
from etcs_codec.fuzzing.campaign.walks.driving import NEAR, TIMERS, Driving
from etcs_codec.fuzzing.campaign.walks.orders import Frame
from etcs_codec.fuzzing.campaign.walks.walk import PERIOD
from etcs_codec.schema.node import Packet
from etcs_codec.supervision.linking import KEPT_REFERENCES
from etcs_codec.supervision.terms import FAR

_ENDS = (*NEAR, 450, 950, 1950, 6550, 40050)  # metres ahead
_AREAS = {"OS": 0, "SH": 1, "LS": 2}  # M_MAMODE


class Authorities(Driving):
    def begin(self, ways: Ways) -> None:
        super().begin(ways)
        self._stops: list[int] = []

    def follow(self) -> None:
        if self.happens(0.3):
            self._run_past_places()
        if self._times:
            self._wait_for_times()
            self._find_end()
        if self.happens(0.15):
            self._extend(self.one_of(550, 850))
        self._run_past_places()

    def conclude(self) -> None:
        """An authority is refused while a stop is stored."""
        if self._stops:
            self.acknowledge()
            self.recognise()
            self.clear(str(self.one_of(1450, 2450, 2950)))
            self._find_end()
            for number in {*self._stops}:
                self._revoke(number)
        self.follow()

    def clear(self, end: str = "950", area: str = "") -> None:
        """An authority with nothing odd about it, and perhaps with an area where the train is."""
        frame = self._frame(is_plain=True)
        packets = [orders.authority(frame, int(end)), *orders.profiles(frame, int(end) + 100)]
        if area:
            packets.append(
                orders.mode_profile(frame, self.version, (_AREAS[area], -frame.run, 350))
            )
        self._send(3, f"to {end} m ahead{area and ' in '}{area}", *packets, frame=frame, lateness=0)
        if area:
            self.acknowledge()

    def authorise(self) -> None:
        """With profiles that are missing or too short now and then."""
        end, beyond = self.one_of(*_ENDS), self.one_of(0, 0, 30, 200)
        frame, shift = self._shifted_frame()
        words, others = [f"danger point or overlap {beyond} m"] * bool(beyond), []
        flaw = self.each_of("flaw", *[""] * 4, "gradient", "speed")
        for name, profile in ("gradient", orders.gradients), ("speed", orders.speeds):
            reach = end + beyond + (-20 if name == flaw else self.one_of(10, 100, 500))
            if name != flaw or self.happens(0.7):
                others.append(profile(frame, reach))
                words += [f"{name} profile short"] * (name == flaw)
            else:
                words.append(f"no {name} profile")
        if self.happens(0.2):
            others.append(self._linking(frame))
        if self.happens(0.2):
            others.append(orders.restriction(frame, self.identifier(127) + 127, 50))
        self._give(frame, shift, end, words, orders.authority(frame, end, beyond), *others)
        if self.happens(0.6):
            self._find_end()

    def time_authority(self, kind: str = "") -> None:
        kind = kind or self.each_of("timer", "section", "section", "end", "limit", "overlap")
        end, seconds, start = (
            self.one_of(350, 450),
            self.one_of(*TIMERS),
            self.one_of(-50, *NEAR[:2], 50),
        )
        frame, shift = self._shifted_frame()
        if self.happens(0.4):
            self.set_request_times()
        packet = orders.timed_authority(frame, end, kind, seconds, start)
        words, track = [f"{kind} timer of {seconds} s"], orders.profiles(frame, end + 300)
        self._give(frame, shift, end, words, packet, *track, lateness=0.4)
        if kind in ("end", "overlap") and self.happens(0.8):  # these start at a place
            self._places = [self._model.odometer + start]
            self._run_past_places()
            self._stamped_at = self._model.now
            if self.happens(0.4):  # renewed, which must not start the timer again
                self.call("elapse", PERIOD)
                frame, end = self._frame(is_plain=True), self.one_of(250, 350)
                packet = orders.timed_authority(frame, end, kind, seconds, start=-50)
                self._give(frame, None, end, words, packet, *orders.profiles(frame, end + 300))
                seconds -= PERIOD
        self._watch(seconds=seconds)

    def profile_modes(self) -> None:
        """One or two areas, of which the train may be asked to acknowledge the first early."""
        frame, shift = self._shifted_frame()
        mode = self.each_of("area", 0, 0, 1, 2 * (self.version >= "2"))
        start = self.one_of(-frame.run, 50, 150)
        areas = [(mode, start, max(start, 50) + self.one_of(100, 200))]
        if mode != _AREAS["SH"] and self.happens(0.3):
            areas.append((0, areas[0][2] + 100, areas[0][2] + 200))
        profile = orders.mode_profile(frame, self.version, *areas, early=self.one_of(0, 0, 100))
        words = [f"M_MAMODE {each} from {first:g} to {last:g} m" for each, first, last in areas]
        track = orders.profiles(frame, 1000)
        self._give(frame, shift, 950, words, orders.authority(frame, 950), *track, profile)
        self._watch(*(place for area in areas for place in area[1:]))
        if self.happens(0.7):
            self.acknowledge()

    def authorise_by_balise(self) -> None:
        """It is for level 1, where a signal at stop trips the train."""
        frame, end = self._here(), self.one_of(*NEAR)
        packet = orders.authority(frame, end, signal=self.each_of("signal", 0, 20, 20))
        self.pass_group(packet, *orders.profiles(frame, end + 100))
        self._watch(end)

    def authorise_staff(self, manner: str = "") -> None:
        """Message 2, with a distance and perhaps a list of groups."""
        scale, far = self.each_of("D_SR", *((n, far) for n in range(3) for far in NEAR[1:]))
        far = 0 if manner or self.happens(0.15) else far
        packets = self._listing(63) if not manner and self.happens(0.3) else []
        words, raw = f"for {far} m, Q_SCALE {scale}" * bool(far), round(far / orders.STEPS[scale])
        self._send(2, words, *packets, Q_SCALE=scale, D_SR=raw or FAR)
        self.acknowledge()
        self._watch(far)

    def approach(self) -> None:
        """The train is to ask for more in good time."""
        self.set_request_times(PERIOD)
        self.clear("350")
        self._watch(250)

    def look_back(self) -> None:
        """An order may refer to any of the last groups that were reported (3.6.2.2.2 c)."""
        for _ in range(self.each_of("groups", 2, 4, KEPT_REFERENCES - 2)):
            self._pass(self._new_group(), self.happens(0.7), True, [])
            self._ask_where()
        self._looks_back = True
        self._find_end()
        self._looks_back = False

    def set_request_times(self, ahead: int = 255) -> None:
        lead, cycle = self.one_of(PERIOD, PERIOD, 1023), self.one_of(10, 20, 45, 255)
        packet = Packet(57, Q_DIR=2, T_MAR=ahead, T_TIMEOUTRQST=lead, T_CYCRQST=cycle)
        self._send(
            24, f"T_MAR {ahead}, T_TIMEOUTRQST {lead}, T_CYCRQST {cycle}", packet, lateness=0
        )

    def shorten(self) -> None:
        """Only where no braking curve decides: well ahead of a train at rest, or behind it."""
        self.halt()
        frame, now = self._frame(), self._obu.authority or 500
        ends = [each for each in _ENDS[1:] if each < now] + [-40] * (frame.run >= 40)
        if ends:
            end = self.chance.choice(ends)
            self._send(9, f"to {end} m ahead", orders.authority(frame, end), frame=frame)
            if self.happens(0.7):
                self._find_end()
            if self.happens(0.4):
                self._extend(850)
            self._watch(end)

    def stop_conditionally(self, which: str = "") -> None:
        report = self._reference.report
        doubt = (report.over_reading or 0) if report else 0
        if which:
            self._stop_at(self.one_of(850, 850, 3050), is_plain=True, which=which)
        else:
            near = (-doubt - 3, -doubt + 3, -doubt / 2, 3)
            self._stop_at(place := self.one_of(-50, *_ENDS[:6], *NEAR, *near))
            self._watch(place * (place in NEAR))

    def stop(self, which: str = "") -> None:
        self._stops.append(number := self.named(which, 16))
        self._send(16, f"stop {number}", NID_EM=number)

    def revoke(self, which: str = "") -> None:
        is_own = not which and self._stops and self.happens(0.8)
        self._revoke(self.chance.choice(self._stops) if is_own else self.named(which, 16))
        if not which and self.happens(0.4):
            self.authorise()

    def recognise(self) -> None:
        if self._obu.mode == "PT":
            self._send(6, "")

    def _extend(self, end: int) -> None:
        """Without profiles, which shows how much of them is still stored (A.3.4, 4.10)."""
        frame = self._frame(is_plain=True)
        self._give(frame, None, end, ["no profiles"], orders.authority(frame, end))
        self._find_end()

    def _revoke(self, number: int) -> None:
        self._send(18, f"revoke stop {number}", NID_EM=number, lateness=0)

    def _shifted_frame(self) -> tuple[Frame, int | None]:
        """For message 33, with the metres by which its reference is shifted, or for message 3."""
        frame = self._frame(oddness=0.08)
        if self.version < "2" or self.happens(0.75):
            return frame, None
        shift = self.one_of(-200, -10, 10 * int(min(max(frame.run, 0), 6000) // 20))
        return frame._replace(run=frame.run - shift), shift

    def _give(
        self,
        frame: Frame,
        shift: int | None,
        end: int,
        words: list[str],
        *packets: Packet,
        lateness: float = 0.03,
    ) -> None:
        scale, text = self.one_of(0, 1, 2), ", ".join([f"to {end} m ahead", *words])
        values = {"Q_SCALE": scale, "D_REF": self._shift(frame, shift or 0, scale)}
        number, others = 3 if shift is None else 33, self.shuffled(packets[1:])
        self._send(number, text, packets[0], *others, frame=frame, lateness=lateness, **values)
        self._watch(end)

    def _find_end(self) -> None:
        """A stop just beyond the end of authority must leave it, and one just short move it."""
        end = self._obu.authority
        offsets = self.one_of((20, -20), (20,), (-20,)) if end and 100 < end < 30000 else (0,)
        for offset in offsets if self._is_open else ():
            self._stop_at((end or 0) + offset if offset else 1950, is_plain=True)
            self._revoke(self._stops.pop())

    def _stop_at(self, place: float, is_plain: bool = False, which: str = "") -> None:
        frame, number = self._frame(is_plain), self.named(which, 16)
        if abs(place - (self._obu.authority or FAR)) < 10:  # there, either answer is right
            place += 20
        shifts = (0, 0, -100, 10 * int(min(max(frame.run + min(place, 0), 0), 6000) // 20))
        shift = self.one_of(*shifts) if self.version >= "2" else 0
        header, (distance,) = frame._replace(run=frame.run - shift).scaled(place)
        if header["Q_SCALE"] == 2 and abs(place) < 50 and frame.run - shift + place < FAR - 1:
            header["Q_SCALE"], distance = 1, max(round(frame.run - shift + place), 0)
        values = {"D_REF": self._shift(frame, shift, header["Q_SCALE"]), **header}
        values |= {"NID_EM": number, "D_EMERGENCYSTOP": distance}
        self._stops.append(number)
        words = f"stop {number} at {place:g} m ahead, Q_SCALE {header['Q_SCALE']}"
        self._send(15, words, frame=frame, lateness=0, **values)

    def _linking(self, frame: Frame) -> Packet:
        first = self.one_of(0, 100, 100, 200)
        links = self._announce(*(first + 100.0 * n for n in range(3)))
        self._watch(first + self.one_of(50, 150, 250))
        if self.happens(0.15):  # they are not where they are said to be
            self._announced = [(at - 100, group, way) for at, group, way in self._announced]
        return orders.linking(frame, links)

    def _listing(self, number: int) -> list[Packet]:
        """The groups that may be passed in Staff Responsible or in Shunting."""
        links = self._announce(0, 100)
        self._watch(150)
        listed = [group for _, group, _ in links[: self.one_of(0, 1, 2, 2)]]
        return [orders.group_list(number, self._frame(is_plain=True), listed)]
