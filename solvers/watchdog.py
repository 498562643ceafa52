"""Kills a process and all that it has started, once whoever started the watchdog has gone.

It runs as a script, and reads the process's id from a pipe. Every system closes that pipe when its writer dies.
"""

import sys
from contextlib import suppress


def kill_tree(pid: int) -> None:
    import psutil  # here, so that a watchdog which is never needed costs next to nothing

    family, waiting = [], []
    with suppress(psutil.Error):
        waiting.append(psutil.Process(pid))
    while waiting:
        process = waiting.pop()
        family.append(process)
        with suppress(psutil.Error):
            process.suspend()  # so that it starts no child that would be missed
            waiting += process.children()
    for process in reversed(family):
        with suppress(psutil.Error):
            process.kill()


if __name__ == "__main__" and (watched := sys.stdin.buffer.read()):
    kill_tree(int(watched))
