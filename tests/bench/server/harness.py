"""A server process and a user of it, for the benchmarks in this folder."""
import json
import os
import re
import struct
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import websockets


class Server:
    def __init__(self, program: Path, *arguments: Any) -> None:
        self.program, self.data = program, tempfile.TemporaryDirectory()
        self.process = subprocess.Popen([program, "serve", *map(str, arguments), "--port", "0", "--data", self.data.name],
                                        stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.url = self.process.stdout.readline().split()[-1]

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *_: Any) -> None:
        self.process.terminate()
        self.process.wait()
        self.data.cleanup()

    def resident_kib(self) -> int:
        return int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())[1])

    def busy_share(self, seconds: float) -> float:
        """The cores that it uses in the next seconds."""
        start = self.cpu_seconds()
        time.sleep(seconds)
        return (self.cpu_seconds() - start) / seconds

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rsplit(")", 1)[1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def start_load(self, users: int, seconds: float, *flags: str) -> subprocess.Popen:
        command = [self.program, "load", self.url, f"--users={users}", f"--seconds={seconds}", "--json", *flags]
        return subprocess.Popen(command, stdout=subprocess.PIPE)

    def load(self, users: int, seconds: float, *flags: str) -> dict:
        return report_of(self.start_load(users, seconds, *flags))


def report_of(load: subprocess.Popen) -> dict:
    return json.loads(load.communicate()[0])


class User:
    @classmethod
    async def join(cls, server: Server) -> "User":
        self = cls()
        self.socket = await websockets.connect(server.url.replace("http", "ws") + "ws", max_size=None, close_timeout=1)
        self.strips = self.seq = 0
        await self.send(type="hello", protocol=1)
        self.welcome = json.loads(await self.socket.recv())
        return self

    async def send(self, **message: Any) -> None:
        await self.socket.send(json.dumps(message))

    async def look(self, **fields: Any) -> None:
        self.seq += 1
        await self.send(type="view", seq=self.seq, **fields)

    async def frame(self) -> bool:
        """Reads to the end of the next frame of the newest view, and says whether it is final."""
        while True:
            message = await self.socket.recv()
            if isinstance(message, bytes):
                self.strips += 1
                await self.send(type="ack", strips=self.strips)
                flags, seq = struct.unpack_from("<xB6xI", message)
                if flags & 1 and seq == self.seq:
                    return bool(flags & 2)
