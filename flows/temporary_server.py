"""A Prefect server for one command, as a process that cannot outlive it.

Prefect's own temporary server starts only once the flow is called, stays behind if its parent is
killed, and drops the last task records. This one starts while the parent is still importing, and
stops, after writing what it has, when its standard input closes.
"""

import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from warehouse.errors import OperationalError

SERVER_SETTINGS = {
    # With Prefect's defaults, quick tasks are recorded more slowly than they run.
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "1000",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_READ_BATCH_SIZE": "100",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
}
_STOP_SECONDS = 15


class TemporaryServer:
    def __init__(self, process: "subprocess.Popen[str]", log: Path) -> None:
        self._process, self._log = process, log
        self.url = f"http://127.0.0.1:{self._next_line()}/api"

    def wait_until_ready(self) -> None:
        self._next_line()

    def _next_line(self) -> str:
        assert self._process.stdout is not None
        if line := self._process.stdout.readline().strip():
            return line
        raise OperationalError(f"Prefect's server did not start. The cause is in {self._log}.")


@contextmanager
def temporary_server(home: Path) -> Iterator[TemporaryServer]:
    home.mkdir(parents=True, exist_ok=True)
    log = home / "temporary-server.log"
    settings = {
        "PREFECT_HOME": str(home),
        "PREFECT_UI_ENABLED": "0",
        "PREFECT_API_BLOCKS_REGISTER_ON_START": "0",
    }
    with log.open("w") as errors:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            env=SERVER_SETTINGS | os.environ | settings,
            start_new_session=True,  # Ctrl-C must leave it time to record the interrupted run
        )
    try:
        yield TemporaryServer(process, log)
    finally:
        try:
            process.communicate(timeout=2 * _STOP_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _serve() -> None:
    parent, sys.stdout = sys.stdout, sys.stderr
    listener = socket.create_server(("127.0.0.1", 0))
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    print(listener.getsockname()[1], file=parent, flush=True)

    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=True, final=True)
    server = uvicorn.Server(uvicorn.Config(app, log_level="error", timeout_graceful_shutdown=2))

    def watch() -> None:
        while not server.started:
            time.sleep(0.02)
        try:
            print("ready", file=parent, flush=True)
            sys.stdin.read()
            time.sleep(0.2)  # for the last events to reach the recorder
        finally:
            server.should_exit = True
            time.sleep(_STOP_SECONDS)  # a service that is stopped as it starts can hang
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    server.run([listener])
    os._exit(0)  # everything is written, and unloading Prefect takes a second


if __name__ == "__main__":
    _serve()
