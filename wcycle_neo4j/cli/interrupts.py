"""Ends the program soon after Ctrl-C, even from inside a long step in C or in a kernel.

Leaving without cleaning up is safe: every step is built to survive being killed.
"""

import os
import signal
import socket
import sys
import threading
import time
from typing import NoReturn

INTERRUPTED = 130
_SECONDS_TO_CLEAN_UP = 1.5


def exit_interrupted() -> NoReturn:
    """Does not wait for worker threads to finish their pieces."""
    show_cursor = "\x1b[?25h" if sys.stderr.isatty() else ""
    os.write(2, f"{show_cursor}\nInterrupted. Run the command again to finish the job.\n".encode())
    os._exit(INTERRUPTED)


def exit_promptly_on_ctrl_c() -> None:
    """Python handles a signal only between the main thread's steps, but it tells a socket at once."""
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.detach())

    def watch() -> None:
        while signal.SIGINT not in receiver.recv(16):
            pass
        time.sleep(_SECONDS_TO_CLEAN_UP)
        exit_interrupted()

    threading.Thread(target=watch, daemon=True).start()
