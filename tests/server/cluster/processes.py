"""Servers, NATS nodes and HAProxy as real processes on the loopback address."""
import json
import os
import shutil
import socket
import subprocess
import tempfile
import time
import urllib.request
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Callable

ROOT = Path(__file__).resolve().parents[3]
PROGRAM = os.environ.get("PROGRAM", str(ROOT / "build/scancast"))
PATIENCE = 90
# The settings of whoever runs the tests must not reach the servers.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("SCANCAST_")}


def get(port: int, route: str) -> Any:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"http://127.0.0.1:{port}/{route}", timeout=PATIENCE) as answer:
        return json.load(answer)


def wait_for(find: Callable[[], Any], what: str) -> Any:
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        try:
            if found := find():
                return found
        except OSError:
            pass
        time.sleep(0.05)
    raise TimeoutError(f"no {what} in {PATIENCE} s")


class Processes(ExitStack):
    """Starts processes, with a temporary folder for their files, and kills them at its end."""

    def __init__(self) -> None:
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))

    def start(self, *command: Any, env: dict[str, str] | None = None, **options: Any) -> subprocess.Popen:
        # Debian keeps nats-server and haproxy in /usr/sbin, which is not on a plain user's path.
        program = shutil.which(command[0], path=os.environ["PATH"] + ":/usr/sbin") or command[0]
        process = self.enter_context(subprocess.Popen([program, *map(str, command[1:])], text=True,
                                                      env={**ENVIRONMENT, **(env or {})}, **options))
        self.callback(process.kill)
        return process

    def reserve_port(self) -> int:
        """A port that stays bound without listening: the kernel gives it to nobody else, yet a server can take it."""
        holder = self.enter_context(socket.socket())
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        return holder.getsockname()[1]

    def server(self, *arguments: Any, **options: Any) -> tuple[subprocess.Popen, int]:
        """Returns once it listens, with its port."""
        process = self.start(PROGRAM, "serve", *arguments, stdout=subprocess.PIPE, **options)
        line = process.stdout.readline()
        if not line.startswith("listening on "):
            raise RuntimeError(f"serve printed {line!r}")
        return process, int(line.rstrip("/\n").rpartition(":")[2])

    def haproxy(self, ports: list[int]) -> int:
        port = self.reserve_port()
        addresses = {f"SERVER_{number}": f"127.0.0.1:{each}" for number, each in enumerate(ports, 1)}
        self.start("haproxy", "-f", ROOT / "docker/haproxy.cfg", env={"LISTEN": f"127.0.0.1:{port}", **addresses})
        wait_for(lambda: get(port, "api/scenes"), "answer from HAProxy")
        return port


class NatsCluster:
    def __init__(self, processes: Processes, size: int) -> None:
        clients, routes, self.monitors = ([processes.reserve_port() for _ in range(size)] for _ in range(3))
        self.url = ",".join(f"nats://127.0.0.1:{port}" for port in clients)
        self.nodes, self.commands, self.processes = {}, {}, processes
        for index in range(size):
            name = f"nats-{index}"
            clustering = ["--cluster_name=scancast", f"--cluster=nats://127.0.0.1:{routes[index]}",
                          "--routes=" + ",".join(f"nats://127.0.0.1:{port}" for port in routes)]
            self.commands[name] = (
                "nats-server", "--jetstream", f"--store_dir={processes.folder / name}", f"--name={name}",
                "--addr=127.0.0.1", f"--port={clients[index]}", f"--http_port={self.monitors[index]}",
                *(clustering if size > 1 else []))
            self.start(name)
        for monitor in self.monitors:
            wait_for(lambda: size == 1 or get(monitor, "jsz").get("meta_cluster", {}).get("leader"), "leader of NATS")

    def start(self, name: str) -> None:
        self.nodes[name] = self.processes.start(*self.commands[name], stderr=subprocess.DEVNULL)

    def streams(self, node: int) -> list[dict]:
        accounts = get(self.monitors[node], "jsz?streams=true&config=true").get("account_details", [])
        return [stream for account in accounts for stream in account.get("stream_detail", [])]

    def stream(self) -> dict:
        """The configuration and the leader of the only scene's stream."""
        return next(stream for stream in self.streams(0) if "_links_" not in stream["name"])
