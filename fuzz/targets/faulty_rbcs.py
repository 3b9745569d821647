"""RBCs with one planted fault each."""

from correct import CorrectRbc
from reading import STAMP_AT, decoded, hops, packets, stamp_of

from etcs_codec.fuzzing.mutation.bits import put

FIRST_PACKET, LENGTH_AT = 74, 8  # in messages 129 and 136


class TrustsLPacket(CorrectRbc):
    """Copies each packet of a position report by its L_PACKET, even past the end."""

    def receive(self, message):
        if message[0] == 136:
            for offset, length in hops(message, FIRST_PACKET, LENGTH_AT):
                if length < 21:
                    break
                self.last_byte = message[(offset + length - 1) // 8]
        return super().receive(message)


class OverflowsAt31(CorrectRbc):
    """Has room for 30 national systems, where N_ITER allows 31."""

    def receive(self, message):
        for data in packets(message, 11):
            table = [None] * 30
            for index, system in enumerate(data.NID_NTC):
                table[index] = system
        return super().receive(message)


class AcceptsStaleStamp(CorrectRbc):
    """Compares with < where it needs <=, so that a replayed message counts again."""

    def receive(self, message):
        mission = self.rbc._state.missions.get(1001)
        if mission and stamp_of(message) == mission.stamp:
            mission.stamp -= 1
        return super().receive(message)


class TakesSpareValue(CorrectRbc):
    """Takes the spare axle load categories for the highest one."""

    def receive(self, message):
        if (read := decoded(message)) and read.NID_MESSAGE == 129:
            for packet in read.packets:
                if packet.NID_PACKET == 11:
                    packet.M_AXLELOADCAT = min(packet.M_AXLELOADCAT, 12)
            message = bytes(read)
        return super().receive(message)


class AnswersWithoutSession(CorrectRbc):
    """Takes train data as the report that the session is established."""

    def receive(self, message):
        if packets(message, 11) and (mission := self.rbc._state.missions.get(1001)):
            mission.established = True
        return super().receive(message)


class FailsInHandover(CorrectRbc):
    """Once a handover is announced, it looks up the LRBG of a report without a check."""

    handing_over = False

    def receive(self, message):
        if self.handing_over and message[0] == 136:
            for report in packets(message, 0):
                self.lrbg = self.scenario.line.links[report.NID_LRBG]
        replies = super().receive(message)
        self.handing_over |= any(reply[0] == 24 and packets(reply, 131) for reply in replies)
        return replies


class DeafAfterWrap(CorrectRbc):
    """Compares time stamps as plain numbers, and so is deaf once the train's clock wraps round."""

    def receive(self, message):
        mission = self.rbc._state.missions.get(1001)
        if mission and message[0] != 155 and stamp_of(message) < mission.stamp:
            return []
        return super().receive(message)


class RepeatsTimeStamp(CorrectRbc):
    """Forgets to advance its time stamp when it authorises shunting."""

    def receive(self, message):
        mission = self.rbc._state.missions.get(1001)
        last = mission and mission.sent_stamp
        replies = super().receive(message)
        return [put(each, STAMP_AT, 32, last) if each[0] == 28 else each for each in replies]
