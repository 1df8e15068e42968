"""Times how long a user who stops on an idle server waits for the smoothed picture and for the final one, at 1280x720.

usage, from the top folder: python3 -B -m tests.bench.pictures.refine [MODEL]
"""
import asyncio
import json
import statistics
import struct
import sys
import time

import websockets

from tests.server.cluster.processes import Processes

STOPS, STEPS = 6, 10
LAST_STRIP, FINAL = 1, 2


class User:
    def __init__(self, socket: websockets.WebSocketClientProtocol, view: dict) -> None:
        self.socket, self.view, self.seq, self.strips = socket, view, 0, 0

    async def next_frame(self) -> int:
        """Waits for the end of a frame of the newest view, and returns its flags."""
        while True:
            message = await self.socket.recv()
            if isinstance(message, str):
                continue
            self.strips += 1
            await self.socket.send(json.dumps({"type": "ack", "strips": self.strips}))
            flags, seq = struct.unpack_from("<xB6xI", message)
            if flags & LAST_STRIP and seq == self.seq:
                return flags

    async def walk_and_stop(self) -> list[float]:
        """The milliseconds from the last view to each frame that followed its first."""
        for _ in range(STEPS):
            self.seq += 1
            eye = [e + (t - e) * self.seq / 1000 for e, t in zip(self.view["eye"], self.view["target"])]
            stopped = time.monotonic()
            await self.socket.send(json.dumps({"type": "view", "seq": self.seq, "eye": eye}))
            flags = await self.next_frame()
        waits = []
        while not flags & FINAL:
            flags = await self.next_frame()
            waits.append(1000 * (time.monotonic() - stopped))
        return waits


async def measure(port: int) -> None:
    async with websockets.connect(f"ws://127.0.0.1:{port}/ws", compression=None) as socket:
        await socket.send(json.dumps({"type": "hello", "protocol": 1}))
        user = User(socket, json.loads(await socket.recv())["view"])
        stops = [await user.walk_and_stop() for _ in range(STOPS)]
    print("| picture | first stop | later stops |\n| --- | --- | --- |")
    for name, index in ("smooth", 0), ("final", -1):
        print(f"| {name} | {stops[0][index]:.0f} ms | {statistics.median(s[index] for s in stops[1:]):.0f} ms |")


with Processes() as processes:
    asyncio.run(measure(processes.server(*sys.argv[1:], "--port=0", "--data", processes.folder)[1]))
