"""A target in a process of its own, which takes lines on standard input (docs/fuzzing.md)."""

import os
import re
import shlex
import subprocess
import tempfile
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue

from etcs_codec.errors import EtcsError
from etcs_codec.fuzzing.campaign.faults import Fault
from etcs_codec.fuzzing.campaign.targets import CALLS, MOST_REPLIES, Target, Unreachable, flood
from etcs_codec.text import shown

_LONGEST_LINE = 8192
_START_UP = 10  # times the time-out, for a new process
_LAST_WORDS = 4000  # bytes of its standard error


def arguments_of(command: str) -> str | list[str]:
    """As Popen takes them without a shell. Windows splits them itself."""
    if not command.strip():
        raise EtcsError("the command is empty")
    try:
        return command if os.name == "nt" else shlex.split(command)
    except ValueError as error:
        raise EtcsError(f"cannot read the command: {error}") from None


class _Process:
    """A thread does the talking, since a pipe has no time-out on Windows."""

    def __init__(self, arguments: str | list[str]) -> None:
        self.errors = tempfile.TemporaryFile()  # noqa: SIM115
        pipe = subprocess.PIPE
        self.child = subprocess.Popen(arguments, stdin=pipe, stdout=pipe, stderr=self.errors)
        self.requests: SimpleQueue[str | None] = SimpleQueue()
        self.answers: SimpleQueue[list[str] | None] = SimpleQueue()  # None once it has ended
        threading.Thread(target=self._talk, daemon=True).start()

    def _talk(self) -> None:
        stdin, stdout = self.child.stdin, self.child.stdout
        assert stdin and stdout
        with suppress(OSError, EOFError), stdin, stdout:
            while request := self.requests.get():
                stdin.write(f"{request}\n".encode())
                stdin.flush()
                lines: list[str] = []
                while len(lines) <= MOST_REPLIES:
                    if not (line := stdout.readline(_LONGEST_LINE)):
                        raise EOFError
                    if not line.strip():
                        break
                    lines.append(line.decode(errors="replace").strip())
                self.answers.put(lines)
        self.answers.put(None)

    def end(self, grace: float) -> tuple[int, str]:
        """Its exit status, and the end of its standard error."""
        self.requests.put(None)
        try:
            self.child.wait(grace)
        except subprocess.TimeoutExpired:
            self.child.kill()
        status = self.child.wait()
        with self.errors:
            self.errors.seek(max(self.errors.seek(0, os.SEEK_END) - _LAST_WORDS, 0))
            return status, self.errors.read().decode(errors="replace")


class CommandTarget(Target):
    def __init__(self, role: str, timeout: float, command: str) -> None:
        super().__init__(role, timeout)
        self._arguments = arguments_of(command)
        self._process: _Process | None = None

    def start(self) -> list[bytes]:
        if self._process:
            return self._ask("start", self.timeout)
        try:
            self._process = _Process(self._arguments)
            return self._ask("start", self.timeout * _START_UP)
        except OSError as error:
            raise Unreachable(f"cannot run the command: {error}") from None
        except Fault as fault:
            words = "".join(f": {line}" for line in fault.detail.strip().splitlines()[-1:])
            raise Unreachable(f'given "start", the command {fault.text}{words}') from None

    def send(self, message: bytes, frame_fault: str = "", waits: bool = True) -> list[bytes]:
        return self._ask(f"radio {message.hex().upper()}", self.timeout)

    def balise(self, telegram: bytes) -> list[bytes]:
        return self._ask(f"balise {telegram.hex().upper()}", self.timeout)

    def call(self, line: str) -> list[bytes]:
        return self._ask(line, self.timeout)

    def close(self) -> None:
        if self._process:
            self._end(grace=1)

    def _end(self, grace: float) -> tuple[int, str]:
        process, self._process = self._process, None
        assert process
        return process.end(grace)

    def _ask(self, request: str, seconds: float) -> list[bytes]:
        assert self._process
        self._process.requests.put(request)
        try:
            lines = self._process.answers.get(timeout=seconds)
        except Empty:
            raise self._hang(self._end(grace=0)[1]) from None
        if lines is None:
            status, words = self._end(grace=self.timeout)
            # Its last line tells one crash from another, once addresses and values are left out.
            last = "".join(words.strip().splitlines()[-1:])
            key = re.sub(r"0x\w+|\d+", "#", last)[:80]
            text = f"ends with status {status}{last and ': '}{last[:200]}"
            raise Fault("crash", text, key=f"{status} {key}", detail=words)
        if len(lines) > MOST_REPLIES:
            self._end(grace=0)
            raise flood()
        if "drop" in lines:
            raise Fault("dropped-link", "drops the connection")
        if request == "start":
            self.takes_balises = self.role == "obu" and "balises" in lines
            self.calls = frozenset(CALLS).intersection(lines)
        return [_message(line) for line in lines if line != "balises" and line not in CALLS]


def _message(line: str) -> bytes:
    try:
        return bytes.fromhex(line)
    except ValueError:
        raise EtcsError(
            f"expected hex from the command, found {shown(line)}; log to standard error"
        ) from None
