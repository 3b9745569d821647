"""A target over TCP. We call an RBC, and an on-board calls us. Each start is a new connection."""

import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from select import select

from etcs_codec.airgap.euroradio import BareLink, Connected, Disconnected, Link, Received
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.targets import MOST_REPLIES, Target, Unreachable, flood
from etcs_codec.fuzzing.campaign.targets.command import arguments_of
from etcs_codec.fuzzing.mutation.bits import ENGINE_AT, ENGINE_BITS, get, put
from etcs_codec.fuzzing.mutation.frames import FRAME_FAULTS

_REDIAL = 0.2  # seconds; also the longest that a call blocks, as Windows delays Ctrl-C until then
_FIRST_GUESS = 0.01  # seconds at most
_MARGIN, _JITTER = 2.0, 0.0005  # in haste: times the usual delay, with so many seconds added


def _followed(usual: float, latest: float) -> float:
    """It settles where a quarter are longer, however long those are."""
    return usual * (1.15 if latest > usual else 0.955) if usual else min(latest, _FIRST_GUESS)


class TcpTarget(Target):
    """Replies belong to a message until `settle` seconds pass without one. In haste the silence is
    only a few times as long as the target has lately taken to answer.

    With an `alias`, the second NID_ENGINE is sent in place of the first.

    A connection is tried for, or waited for, for `patience` seconds. The command `restart` is run
    for each start of an on-board, which outlives its connections, and for an RBC that is dead.
    """

    is_prompt = False
    alias: tuple[int, int] | None = None

    def __init__(
        self,
        role: str,
        timeout: float,
        address: tuple[str, int],
        new_link: Callable[[], Link],
        settle: float,
        patience: float,
        restart: str | None = None,
    ) -> None:
        super().__init__(role, timeout)
        self.address, self._new_link = address, new_link
        self._settle, self._patience = settle, patience
        self._restart = None if restart is None else arguments_of(restart)
        self._child: subprocess.Popen[bytes] | None = None
        self._link = new_link()
        self.delimits = self.has_frames = not isinstance(self._link, BareLink)
        self._socket: socket.socket | None = None
        self._listener: socket.socket | None = None
        self._is_up = self._is_hasty = False
        self._delay = self._gap = 0.0  # lately, before the first reply and between replies
        self._sent_at = self._read_at = 0.0
        self._end: Fault | None = None
        if role == "obu":
            family = socket.AF_INET6 if ":" in address[0] else socket.AF_INET
            self._listener = socket.create_server(address, family=family)
            self._listener.settimeout(_REDIAL)
            self.address = self._listener.getsockname()[:2]

    def start(self) -> list[bytes]:
        self._hang_up()
        limit, is_restarted = time.monotonic() + self._patience, self.role == "obu"
        if is_restarted:
            self._start_again()
        while True:
            try:
                return self._connect()
            except (OSError, Fault) as error:
                self._hang_up()
                if not is_restarted:
                    is_restarted = True
                    self._start_again()
                if time.monotonic() >= limit:
                    host, port = self.address
                    what = "no on-board called" if self._listener else "no connection to"
                    why = error.detail or error.text if isinstance(error, Fault) else error
                    raise Unreachable(
                        f"{what} {host} port {port} within {self._patience:g} s (--wait): {why}"
                    ) from None
                time.sleep(0 if isinstance(error, TimeoutError) else _REDIAL)

    def send(self, message: bytes, frame_fault: str = "", waits: bool = True) -> list[bytes]:
        if self._end:
            raise self._end
        if self.alias and (engine := get(message, ENGINE_AT, ENGINE_BITS)) in self.alias:
            message = put(message, ENGINE_AT, ENGINE_BITS, self.alias[engine == self.alias[0]])
        self._link.send(message)
        self._write(FRAME_FAULTS[frame_fault] if frame_fault else bytes)
        if not waits and self._is_hasty:
            assert self._socket
            return self._read(0) if select([self._socket], [], [], 0)[0] else []
        self._sent_at = time.monotonic()
        return self._until_quiet(self._silence(self._delay))

    def wait(self, seconds: float) -> list[bytes]:
        return self._until_quiet(seconds)

    @contextmanager
    def haste(self) -> Iterator[None]:
        self._is_hasty = True
        try:
            yield
        finally:
            self._is_hasty = False

    def close(self) -> None:
        self._hang_up()
        self._end_child()
        if self._listener:
            self._listener.close()

    def _silence(self, usual: float) -> float:
        return min(_MARGIN * (usual + _JITTER), self._settle) if self._is_hasty else self._settle

    @contextmanager
    def _waiting(self) -> Iterator[None]:
        if self.turn:
            self.turn.release()
        try:
            yield
        finally:
            if self.turn:
                self.turn.acquire()

    def _start_again(self) -> None:
        if self._restart is None:
            return
        self._end_child()
        while self._listener and select([self._listener], [], [], 0)[0]:
            with suppress(OSError):
                self._listener.accept()[0].close()  # a call from before the restart
        nowhere = subprocess.DEVNULL
        try:
            self._child = subprocess.Popen(self._restart, stdin=nowhere, stdout=nowhere)
        except OSError as error:
            raise Unreachable(f"cannot run the command of --restart: {error}") from None

    def _end_child(self) -> None:
        if self._child:
            self._child.kill()
            self._child.wait()

    def _connect(self) -> list[bytes]:
        if self._listener:
            self._socket = self._listener.accept()[0]
        else:
            with self._waiting():
                self._socket = socket.create_connection(self.address, self.timeout)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._link, self._is_up, self._end = self._new_link(), False, None
        self._link.start(time.monotonic())
        limit, replies = time.monotonic() + self.timeout, self._events()
        while not self._is_up:
            if self._end or time.monotonic() > limit:
                raise self._end or TimeoutError("the safety layer was not set up in time")
            replies += self._read(_REDIAL)
        return replies

    def _hang_up(self) -> None:
        if self._socket:
            self._link.close()
            self._write()
            self._socket.close()
            self._socket = None

    def _until_quiet(self, first: float) -> list[bytes]:
        """Messages that came before the connection ended are given first."""
        replies: list[bytes] = []
        now = time.monotonic()
        limit, latest = now + first, now + first + self.timeout
        while not self._end and (left := min(limit, latest) - time.monotonic()) > 0:
            if more := self._read(min(left, _REDIAL)):
                if replies:
                    self._gap = _followed(self._gap, self._read_at - now)
                elif self._sent_at:
                    self._delay = _followed(self._delay, self._read_at - self._sent_at)
                replies += more
                now, self._sent_at = self._read_at, 0
                limit = now + self._silence(self._gap)
            if len(replies) > MOST_REPLIES:
                raise flood()
        if self._end and not replies:
            raise self._end
        return replies

    def _read(self, seconds: float) -> list[bytes]:
        assert self._socket
        self._socket.settimeout(seconds or _REDIAL)
        try:
            with self._waiting():
                data, self._read_at = self._socket.recv(1 << 16), time.monotonic()
        except TimeoutError:
            return []
        except OSError:
            data = b""
        if data:
            self._link.receive_data(data, time.monotonic())
        else:
            self._link.receive_eof()
        return self._events()

    def _events(self) -> list[bytes]:
        self._write()
        replies = []
        for event in self._link.events():
            if isinstance(event, Received):
                replies.append(event.message)
            elif isinstance(event, Connected):
                self._is_up, self.peer = True, str(event.peer or "")
            elif isinstance(event, Disconnected) and event.by_peer:
                self._end = Fault("dropped-link", "drops the connection", detail=str(event))
            else:
                text = "sends a faulty frame"
                self._end = Fault("illegal-reply", text, key="frame", detail=event.text)
        return replies

    def _write(self, change: Callable[[bytes], bytes] = bytes) -> None:
        assert self._socket
        if data := self._link.data_to_send():
            with suppress(OSError):  # the next read tells
                self._socket.settimeout(self.timeout)
                self._socket.sendall(change(data))
