"""On-board units with one planted fault each."""

from correct import CorrectObu
from reading import decoded, hops, packets, stamp_of

from etcs_codec.codec.reading import attempt
from etcs_codec.fuzzing.mutation.bits import measured

FIRST_PACKET, LENGTH_AT = 75, 10  # in messages 3 and 24


class LoopsOnZeroLength(CorrectObu):
    """Counts the packets of a general message by L_PACKET, and never gets past a length of 0."""

    def receive(self, message):
        if message[0] == 24:
            self.count = sum(1 for _ in hops(message, FIRST_PACKET, LENGTH_AT))
        return super().receive(message)


class OverflowsAt31(CorrectObu):
    """Has room for 31 gradients, but the first and N_ITER 31 more make 32."""

    def receive(self, message):
        for profile in packets(message, 21):
            table = [None] * 31
            for index, gradient in enumerate(profile.gradients):
                table[index] = gradient
        return super().receive(message)


class AcceptsEarlyAuthority(CorrectObu):
    """Keeps an authority that comes before the session is open, and uses it without a word."""

    kept = None

    def receive(self, message):
        if not self.obu.sessions and message[0] == 3 and (read := decoded(message)):
            read.M_ACK = 0
            self.kept = self.kept if self.kept and len(read.packets) < 3 else read
            return []
        replies = super().receive(message)
        if self.kept and message[0] == 8:
            self.kept.T_TRAIN = stamp_of(message) + 1
            replies += super().receive(bytes(self.kept))
            self.kept = None
        return replies


class AcceptsStaleStamp(CorrectObu):
    """Lets an emergency stop pass whatever its time stamp."""

    def receive(self, message):
        if message[0] == 16:
            for session in self.obu._state.sessions.open:
                session.last_stamp = None
        return super().receive(message)


class TakesSpareValue(CorrectObu):
    """Takes a spare speed in a temporary speed restriction for 600 km/h."""

    def receive(self, message):
        if packets(message, 65):
            read = decoded(message)
            for packet in read.packets:
                if packet.NID_PACKET == 65:
                    packet.V_TSR = min(packet.V_TSR, 120)
            message = bytes(read)
        return super().receive(message)


class IgnoresLMessage(CorrectObu):
    """Goes by the length of the frame, and never looks at L_MESSAGE."""

    def receive(self, message):
        return super().receive(measured(message))


class FailsInHandover(CorrectObu):
    """Drops the connection if a session order comes while a handover is announced."""

    def receive(self, message):
        if self.obu._state.sessions.handover and packets(message, 42):
            raise ConnectionError("no radio is free")
        return super().receive(message)


class FailsOnEmptyText(CorrectObu):
    """Looks at the first character of a plain text from a balise, even if there is none."""

    def balise(self, telegram):
        read = attempt(telegram, "balise", None)
        for packet in read.packets if read else ():
            if "X_TEXT" in vars(packet):
                self.initial = packet.X_TEXT[0]
        return super().balise(telegram)
