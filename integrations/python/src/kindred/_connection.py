"""A running ``kindred pipe``, shared by all threads. docs/pipe.md has the protocol."""

import atexit
import contextlib
import itertools
import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from queue import SimpleQueue
from typing import IO, Any, cast

import numpy as np

from ._arrays import Planes
from ._errors import ArgumentError, KindredError
from ._program import HOW_TO_GET_IT, find_program

PROTOCOL = 1
POLL_SECONDS = 0.1
#: How long the engine is given to stop a call, or to end.
PATIENCE_SECONDS = 5

Message = dict[str, Any]
Progress = Callable[[float], object]


@dataclass
class _Call:
    planes: Planes | None
    fraction: float = 0
    outcome: Message | Exception | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    def end(self, outcome: Message | Exception) -> None:
        self.outcome = outcome
        self.ended.set()


class Connection:
    """Two threads of its own use the pipes, so that Ctrl-C never cuts a message in half."""

    def __init__(self, threads: int | None) -> None:
        program = find_program()
        self._name = program[-1]
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (the reader closes it)
        command = [*program, "pipe", "--protocol", str(PROTOCOL)]
        try:
            self._process = subprocess.Popen(
                command if threads is None else [*command, "--threads", str(threads)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                # Ctrl-C is for Python to hear. The engine ends when its input does.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            self._errors.close()
            problem = f"{program[0]} could not be started ({error.strerror})"
            raise KindredError(f"{problem}. {HOW_TO_GET_IT}") from error
        self._input = cast(IO[bytes], self._process.stdin)
        self._output = cast(IO[bytes], self._process.stdout)
        self._outbox: SimpleQueue[Iterable[bytes | memoryview] | None] = SimpleQueue()
        self._calls: dict[int, _Call] = {}
        self._ids = itertools.count(1)
        self._failure: Exception | None = None
        self._reader = threading.Thread(target=self._read, name="kindred-reader", daemon=True)
        self._reader.start()
        threading.Thread(target=self._write, name="kindred-writer", daemon=True).start()

    @property
    def is_open(self) -> bool:
        return self._failure is None and self._process.poll() is None

    def call(
        self, request: Message, planes: Planes | None = None, progress: Progress | None = None
    ) -> Message:
        """Gives the last reply. An exception while waiting, as from `progress`, cancels."""
        id = next(self._ids)
        line = _encode({**request, "id": id})
        call = self._calls[id] = _Call(planes)
        try:
            if self._failure:
                raise self._failure
            self._outbox.put([line])
            while not call.ended.wait(POLL_SECONDS):
                if progress:
                    progress(call.fraction)
        except BaseException:
            if self.is_open:
                self._outbox.put([_encode({"type": "cancel", "id": id})])
                call.ended.wait(PATIENCE_SECONDS)
            raise
        finally:
            del self._calls[id]
        if isinstance(call.outcome, Exception):
            raise call.outcome
        return cast(Message, call.outcome)

    def close(self) -> None:
        self._failure = self._failure or KindredError("Kindred was closed during the call.")
        self._stop()
        self._reader.join(PATIENCE_SECONDS)

    def disown(self) -> None:
        """After a fork, the child must not use the parent's pipes, nor hold them open."""
        with open(os.devnull, "r+b") as nothing:
            for pipe in (self._input, self._output):
                if not pipe.closed:
                    os.dup2(nothing.fileno(), pipe.fileno(), inheritable=False)

    def _stop(self) -> int:
        self._outbox.put(None)
        try:
            return self._process.wait(PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            self._process.kill()
            return self._process.wait()

    def _write(self) -> None:
        # A broken pipe is for the reader to explain.
        with contextlib.suppress(OSError), self._input:
            while self._write_next():
                self._input.flush()

    def _write_next(self) -> bool:
        """Apart from its loop, which would hold on to the last array while it waits."""
        pieces = self._outbox.get()
        self._input.writelines(pieces or [])
        return pieces is not None

    def _read(self) -> None:
        is_greeted = False
        try:
            self._check_greeting(self._output.readline())
            is_greeted = True
            while (line := self._output.readline()).endswith(b"\n"):
                self._handle(json.loads(line))
        except EOFError:
            pass
        except Exception as error:  # noqa: BLE001 (it is raised in the callers)
            self._failure = error
        self._output.close()
        status = self._stop()
        self._failure = self._failure or self._explain(status, is_greeted)
        self._errors.close()
        for call in list(self._calls.values()):
            if not call.ended.is_set():
                call.end(self._failure)

    def _check_greeting(self, line: bytes) -> None:
        if not line:
            raise EOFError
        try:
            protocol = json.loads(line)["protocol"]
        except (ValueError, LookupError, TypeError):
            raise KindredError(f"{self._name} did not answer as Kindred. {HOW_TO_GET_IT}") from None
        if protocol != PROTOCOL:
            raise KindredError(
                f"{self._name} speaks protocol {protocol}, and this package {PROTOCOL}. "
                "Install both from the same version of Kindred."
            )

    def _handle(self, message: Message) -> None:
        kind, call = message["type"], self._calls.get(message.get("id", 0))
        planes = call.planes if call else None
        if kind == "plane" and planes:
            planes.write(message["index"], self._take)
        elif "bytes" in message:
            self._take(message["bytes"])
        elif kind == "read" and planes:
            length, pieces = planes.read(message["index"])
            head = _encode({**message, "type": "plane", "bytes": length})
            self._outbox.put(itertools.chain([head], pieces))
        elif kind == "result" and planes:
            planes.begin_result(message["array"])
        elif kind == "progress" and call:
            call.fraction = message["fraction"]
        elif kind in ("done", "failed", "cancelled") and call:
            call.end(message)

    def _take(self, length: int) -> bytes:
        data = self._output.read(length)
        if len(data) < length:
            raise EOFError
        return data

    def _explain(self, status: int, is_greeted: bool) -> KindredError:
        self._errors.seek(0)
        said = self._errors.read().decode(errors="replace").strip()[-500:]
        how = f"killed by signal {-status}" if status < 0 else f"exit code {status}"
        why = f"{how}: {said}" if said else how
        if is_greeted or status < 0:
            return KindredError(
                f"Kindred's engine stopped during the call ({why}). If memory ran out, try fewer "
                "threads. The next call starts it again."
            )
        return KindredError(
            f'{self._name} did not start ({why}). If it has no command "pipe", it is older than '
            "this package: install both from the same version of Kindred."
        )


def _encode(message: Message) -> bytes:
    def plain(value: object) -> object:
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, np.generic):
            return value.item()
        raise TypeError(f"{type(value).__name__} is not a number, a name or a path")

    try:
        return json.dumps(message, default=plain, allow_nan=False).encode() + b"\n"
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"An option cannot be used: {error}.") from None


_connections: dict[int | None, Connection] = {}
#: Kept, since freeing one would close a file whose lock a thread of the parent held.
_disowned: list[Connection] = []
_lock = threading.Lock()


def connect(threads: int | None = None) -> Connection:
    if threads is not None and not (isinstance(threads, int | np.integer) and threads >= 1):
        raise ArgumentError(f"threads must be a whole number from 1, not {threads!r}.")
    with _lock:
        if threads not in _connections or not _connections[threads].is_open:
            _connections[threads] = Connection(threads)
        return _connections[threads]


def close() -> None:
    """End Kindred's engine now, which frees its memory. The next call starts it again."""
    with _lock:
        while _connections:
            _connections.popitem()[1].close()


def _after_fork() -> None:
    global _lock
    _lock = threading.Lock()
    while _connections:
        _disowned.append(_connections.popitem()[1])
        _disowned[-1].disown()


atexit.register(close)
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
