"""Real innshift processes. Each starts a session, by which its descendants are known even as orphans."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

PATIENCE_SECONDS = 180  # only ever waited out by a test that fails
ROOT = Path(__file__).parents[2]
INNSHIFT = str(Path(sys.executable).with_name("innshift"))


def wait_for(condition):
    give_up = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < give_up, "waited in vain"
        time.sleep(0.05)
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Launched:
    def __init__(self, command, **options):
        self._log = tempfile.NamedTemporaryFile()  # noqa: SIM115
        options = {"stdout": self._log, "stderr": self._log, "stdin": subprocess.DEVNULL, **options}
        # A suite that was started in the background has Ctrl-C ignored, and children would inherit that.
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.process = subprocess.Popen(list(map(str, command)), start_new_session=True, **options)
        signal.signal(signal.SIGINT, before)

    @property
    def output(self):
        return Path(self._log.name).read_text()

    def wait(self):
        return self.process.wait(PATIENCE_SECONDS)

    def family(self):
        members = []
        for pid in psutil.pids():
            with suppress(OSError, psutil.Error):
                if os.getsid(pid) == self.process.pid and not has_ended(psutil.Process(pid)):
                    members.append(psutil.Process(pid))
        return members

    def wait_for_child(self, module):
        def find():
            assert self.process.poll() is None, self.output
            with suppress(psutil.Error):
                return next((member for member in self.family() if module in member.cmdline()), None)

        return wait_for(find)

    def wait_for_output(self, text):
        def seen():
            is_over = self.process.poll() is not None
            assert text in self.output or not is_over, self.output
            return text in self.output

        wait_for(seen)

    def hold_while_planning(self):
        """Gives the worker, suspended, once the run has its lock and its flow. It starts before both."""
        worker = self.wait_for_child("flows.workers")
        worker.suspend()
        self.wait_for_output("Planning")
        return worker

    def press_ctrl_c(self):
        os.killpg(self.process.pid, signal.SIGINT)

    def assert_nothing_left(self):
        self.wait()
        wait_for(lambda: not self.family())

    def end(self):
        for member in self.family():
            with suppress(psutil.Error):
                member.kill()
        self.process.wait()
        self._log.close()
