"""Times a leader's frames alone, and with one follower whose window has another size.

usage, from the top folder: python3 -B -m tests.bench.server.follower build/scancast MODEL
"""
import asyncio
import statistics
import sys
import time
from pathlib import Path

from tests.bench.server.harness import Server, User

FRAMES, ROUNDS = 30, 8
PLAIN = {"quality": 80, "samples": 1, "shadows": False}


async def watch(follower: User) -> None:
    while True:
        await follower.frame()


async def time_frames(server: Server, leader: User) -> list[tuple[float, float]]:
    cpu, times = server.cpu_seconds(), []
    for _ in range(FRAMES):
        await asyncio.sleep(0.04)
        start = time.monotonic()
        await leader.look(width=1280, height=720, fov=60 + leader.seq / 1000, **PLAIN)
        await leader.frame()
        times.append(time.monotonic() - start)
    return [(each, (server.cpu_seconds() - cpu) / FRAMES) for each in times]


async def main() -> None:
    with Server(Path(sys.argv[1]), sys.argv[2]) as server:
        leader, alone, followed = await User.join(server), [], []
        await time_frames(server, leader)
        for _ in range(ROUNDS):
            alone += await time_frames(server, leader)
            follower = await User.join(server)
            await follower.send(type="follow", user=leader.welcome["user"])
            await follower.look(width=1000, height=600, **PLAIN)
            watching = asyncio.create_task(watch(follower))
            followed += await time_frames(server, leader)
            watching.cancel()
            await follower.socket.close()
        await leader.socket.close()
    for title, frames in ("alone", alone), ("followed", followed):
        times, cpu = zip(*frames)
        print(f"{title}: median {1000 * statistics.median(times):.1f} ms, "
              f"quickest tenth {1000 * statistics.quantiles(times, n=10)[0]:.1f} ms, "
              f"{1000 * statistics.mean(cpu):.1f} ms of CPU")


asyncio.run(main())
