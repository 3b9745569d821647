"""What the JRU records without a telegram or a message tell (SUBSET-027 4.2.4)."""

from contextlib import suppress
from typing import Any

from etcs_codec.analysis.incidents.balises import Balises
from etcs_codec.analysis.incidents.braking import BrakeEffect
from etcs_codec.analysis.incidents.clues import Clue, Weight
from etcs_codec.analysis.incidents.display import reasons_in
from etcs_codec.analysis.incidents.incident import Cause
from etcs_codec.analysis.incidents.radio import Radio
from etcs_codec.analysis.incidents.reactions import Reactions
from etcs_codec.analysis.incidents.situation import Situation
from etcs_codec.analysis.incidents.speeding import Speeding
from etcs_codec.analysis.positions import Brake
from etcs_codec.capture.record import Record
from etcs_codec.errors import EtcsError
from etcs_codec.supervision.braking.recorded import recorded_train
from etcs_codec.supervision.categories import read_categories
from etcs_codec.supervision.linking import SERVICE_BRAKE, TRIP
from etcs_codec.supervision.supervisor import Supervisor
from etcs_codec.supervision.terms import INFINITY, NTC, Mode, identity

_UNKNOWN_NID_BG = 16383
_CONNECTION_LOST = 1 << 40  # the symbol ST04
_NATIONAL_TRIP, _STM_BRAKE = 18, 128  # packets of SUBSET-058
_NTC_BRAKE_DEMAND = 1  # a bit of STM_SYSTEM_STATUS_MESSAGE
_APPLY = 1  # M_BIEB_CMD and M_BISB_CMD; the second applies a brake with 0 too
_NATIONAL_TRIP_LASTS = 10.0  # seconds after each such packet (SUBSET-035 10.13.1)
_ACKNOWLEDGEMENT_TIME = 5.0  # A.3.1


class Juridical:
    def __init__(
        self, now: Situation, balises: Balises, radio: Radio, reactions: Reactions, speed: Speeding
    ) -> None:
        self._now, self._balises, self._radio = now, balises, radio
        self._reactions, self._speeding = reactions, speed
        self.brake_effect = BrakeEffect(now)
        self._status = self._symbols = 0
        self._train_data: Any = None
        self._interfaces: Any = None
        self.national_trip: tuple[float, Record] | None = None  # until when it lasts
        self.unacknowledged: tuple[float, Record] | None = None  # a change of mode or level

    def take(self, event: Any, record: Record) -> None:
        """The bodies of the two oldest issues are bytes, but for the brake commands."""
        now, values = self._now, vars(event)
        if "DATA" in values:
            return
        match event.NID_MESSAGE:
            case 2 | 47:
                self._take_train(event, record)
            case 3 | 4:
                self._brake(Brake(event.NID_MESSAGE), event.M_BRAKE_COMMAND_STATE, record)
            case 11:
                self.unacknowledged = None
            case 12:
                known = event.NID_ERRORBG != _UNKNOWN_NID_BG
                group = identity(event.NID_C, event.NID_ERRORBG) if known else None
                self._balises.stated(event.M_ERROR, group, record)
            case 13:
                self._radio.stated(event.M_ERROR, record)
            case 14 if values.get("NID_STMPACKET") == _NATIONAL_TRIP:
                self.national_trip = now.clock.now + _NATIONAL_TRIP_LASTS, record
            case 14 if values.get("NID_STMPACKET") == _STM_BRAKE and _applies(event):
                words = "the national system commanded it"
                now.clue(Cause.NATIONAL_SYSTEM, words, [record], SERVICE_BRAKE, Weight.REPORTED)
            case 14 if values.get("STM_SYSTEM_STATUS_MESSAGE", 0) & _NTC_BRAKE_DEMAND:
                words = "the national system had tripped it"  # 4.6.3 [38]
                now.clue(Cause.NATIONAL_TRIP, words, [record], TRIP, Weight.DISPLAYED)
            case 20:
                has_target = event.M_SDMTYPE != 0
                self._speeding.display(event.M_SDMSUPSTAT, event.V_PERM, has_target, record)
            case 21:
                if event.DMI_SYMB_STATUS & ~self._symbols & _CONNECTION_LOST:
                    self._radio.connection_lost(record)
                self._symbols = event.DMI_SYMB_STATUS
            case 23:
                self._display(event.SYSTEM_STATUS_MESSAGE, record)
            case 25:
                front = now.fix.front if now.fix else None
                now.told.run_until = None if front is None else front + event.D_SR
                now.told.entered_speed = event.V_SR
                now.told.sources["staff responsible"] = (record,)
                now.told.changed()

    def _take_train(self, event: Any, record: Record) -> None:
        from etcs_codec.language.juridical.issues import SYSTEM_VERSION  # slow to import

        told = self._now.told
        if event.NID_MESSAGE == 47:
            self._interfaces = event
        else:
            self._train_data, told.sources["train"] = event, (record,)
        if data := self._train_data:
            brakes = None
            with suppress(EtcsError):  # the profiles still hold
                brakes = recorded_train(data, self._interfaces) if data.V_MAXTRAIN else None
            told.train = told.train._replace(
                length=data.L_TRAIN,
                max_speed=5 * data.V_MAXTRAIN or INFINITY,
                categories=read_categories(data),
                brakes=brakes,
                supervisor=Supervisor(brakes, SYSTEM_VERSION[data.version]) if brakes else None,
            )
            told.changed()

    def _brake(self, brake: Brake, is_commanded: int, record: Record) -> None:
        now, fix = self._now, self._now.fix
        if brake is Brake.EMERGENCY and is_commanded != (brake in now.brakes):
            self.brake_effect.commanded(record if is_commanded else None)
        if not is_commanded:
            now.brakes.discard(brake)
            self._reactions.brakes_to_standstill &= bool(now.brakes)
        elif brake not in now.brakes and fix:
            now.brakes.add(brake)
            self._reactions.command(
                brake, record, [*self._speeding.suspicion(fix), *self._others()]
            )

    def _others(self) -> list[Clue]:
        """The causes of a brake that the mode and the time suggest."""
        now, found = self._now, []
        if self.unacknowledged:
            time, record = self.unacknowledged
            if abs(now.clock.now - time - _ACKNOWLEDGEMENT_TIME) <= 1:
                words = "the driver did not acknowledge the new mode or level within 5 s"
                found.append(Clue(Cause.ACKNOWLEDGEMENT, Weight.SHOWN, None, words, (record,)))
        if now.told.mode is Mode.SB and now.fix and now.fix.position.speed:
            found.append(Clue(Cause.RUNAWAY, Weight.SHOWN, None, "the train moved in Stand By"))
        elif self._has_set_back_too_far():
            words = "it set back further than it may in Post Trip"
            source = now.told.source(3)
            found.append(Clue(Cause.SETBACK_DISTANCE, Weight.SHOWN, None, words, source))
        elif now.told.level == NTC:
            words = "the national system commanded it"
            found.append(Clue(Cause.NATIONAL_SYSTEM, Weight.POSSIBLE, None, words))
        return found

    def _has_set_back_too_far(self) -> bool:
        """4.4.14.1.3."""
        told, fix = self._now.told, self._now.fix
        if fix is None or fix.front is None or told.set_back_from is None:
            return False
        way = told.set_back_from - fix.front
        return way > 0 and way + fix.position.resolution >= told.track.national.post_trip_distance

    def _display(self, status: int, record: Record) -> None:
        now, new, self._status = self._now, status & ~self._status, status
        for _, text, reaction, causes, covers in reasons_in(new):
            if (
                reaction == TRIP
                and causes == (Cause.END_OF_AUTHORITY,)
                and now.told.mode is Mode.SR
            ):
                causes, covers = covers, ()
            for cause in (*causes, *covers):
                weight = Weight.DISPLAYED if cause in causes else Weight.COVERED
                words = f'the on-board found "{text}"' + f" ({cause})" * (len(causes) > 1)
                now.clue(cause, words, [record], reaction, weight)


def _applies(event: Any) -> bool:
    """Whether an STM's brake command applies a brake, and does not release one."""
    try:
        command = event.payload
    except EtcsError:
        return False
    return bool(command["M_BIEB_CMD"] == _APPLY or command["M_BISB_CMD"] <= _APPLY)
