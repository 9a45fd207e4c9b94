"""Ctrl-C during work whose single steps can take many seconds."""

import os
import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_GRACE_SECONDS = 0.5
_SHOW_CURSOR = b"\x1b[?25h\n"


@contextmanager
def abandon_on_interrupt() -> Iterator[None]:
    """End the process if Ctrl-C has not left this block within half a second. Write no file inside it.

    Python raises ``KeyboardInterrupt`` only between calls, and one pass over a gigabyte is one call.
    """
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    left = threading.Event()

    def watch() -> None:
        with reader:
            while number := reader.recv(1):
                if number[0] == signal.SIGINT and not left.wait(_GRACE_SECONDS):
                    if os.isatty(2):
                        os.write(2, _SHOW_CURSOR)
                    os._exit(128 + signal.SIGINT)

    threading.Thread(target=watch, daemon=True).start()
    previous = signal.set_wakeup_fd(writer.fileno())
    try:
        yield
    finally:
        left.set()
        signal.set_wakeup_fd(previous)
        writer.close()
