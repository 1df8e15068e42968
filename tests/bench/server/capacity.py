#!/usr/bin/python3
"""Measures a real server over loopback. docs/limits.md has the figures and says what each measurement does."""
import argparse
import asyncio
import json
import random
import statistics
import sys
import time
from pathlib import Path

sys.dont_write_bytecode = True
from harness import Server, User, report_of

FIXED = ["--quality=80", "--samples=1", "--shadows=false"]


def serve(options: argparse.Namespace, threads: int = 2) -> Server:
    return Server(options.program, *([options.model] if options.model else []), "--threads", threads)


def walk_of(options: argparse.Namespace, user: User) -> list[dict]:
    return json.loads(options.walk.read_text()) if options.walk else [user.welcome["view"]] * 4


def describe(report: dict) -> str:
    rates, (width, height) = report["frames_per_second"], report["median_size"]
    return (f"{rates['mean']:.1f} frames/s each (slowest {rates['slowest']:.1f}), 95% within "
            f"{report['lag_ms']['p95']:.0f} ms, {width}x{height} (narrowest {report['narrowest_width']}), "
            f"{report['megabits_per_second']:.0f} Mbit/s in all")


def walking(options: argparse.Namespace) -> None:
    with serve(options) as server:
        server.load(4, 3, *FIXED)
        before, load, peak = server.resident_kib(), server.start_load(200, 8, *FIXED), 0
        while load.poll() is None:
            peak = max(peak, server.resident_kib())
            time.sleep(0.2)
        print(f"200 users walking at 1280x720: {(peak - before) / 200:.0f} KiB each; {describe(report_of(load))}")


def auto(options: argparse.Namespace) -> None:
    with serve(options) as server:
        server.load(4, 2)
        print(f"50 auto users walking: {describe(server.load(50, 20))}")


def reprojecting(options: argparse.Namespace) -> None:
    with serve(options) as server:
        server.load(4, 2, "--reproject")
        while server.busy_share(1) > 0.1:  # Until the daylight is there, which all users share.
            pass
        alone, start = server.load(1, 5, "--reproject"), server.resident_kib()
        print(f"one user who reprojects: {describe(alone)}")
        cpu, load, peak = server.cpu_seconds(), server.start_load(100, 20, "--reproject"), 0
        while load.poll() is None:
            peak = max(peak, server.resident_kib())
            time.sleep(0.2)
        report = report_of(load)
        print(f"100 such users walking: {(peak - start) / 100:.0f} KiB each; {describe(report)}; "
              f"{(server.cpu_seconds() - cpu) / report['frames'] * 1000:.1f} ms of CPU a frame")


def standing(options: argparse.Namespace) -> None:
    with serve(options) as server:
        server.load(4, 3, *FIXED)
        before, load = server.resident_kib(), server.start_load(2000, 600, "--rate=0", *FIXED)
        time.sleep(5)
        for _ in range(40):  # Until all have their picture, and the last list of users.
            if (share := server.busy_share(3)) < 0.02:
                break
        print(f"2,000 users standing: {(server.resident_kib() - before) / 2000:.0f} KiB each, {share:.1%} of a core in all")
        load.terminate()
        load.wait()


async def refinement(options: argparse.Namespace) -> None:
    with serve(options) as server:
        user, smooth, final = await User.join(server), [], []
        views = walk_of(options, user)
        for view in views[:1] + views[::max(1, len(views) // 6)]:
            start, ends = time.monotonic(), []
            await user.look(**view)
            while not await user.frame():
                ends.append(time.monotonic() - start)
            smooth.append(ends[1])
            final.append(time.monotonic() - start)
        for name, times in ("smoothed", smooth[1:]), ("final", final[1:]):  # The first draws the light buffers.
            print(f"{name} picture: {statistics.median(times) * 1000:.0f} ms after stopping, {max(times) * 1000:.0f} at worst")


async def threads(options: argparse.Namespace) -> None:
    async def keep_moving(server: Server) -> float:
        return server.load(1, 2, "--rate=400", *FIXED)["frames_per_second"]["all"]

    async def wait_for_each(server: Server) -> float:
        user, end = await User.join(server), time.monotonic() + 1
        views = walk_of(options, user)
        while time.monotonic() < end:
            await user.look(**{**views[user.seq % len(views)], "quality": 80, "samples": 1, "shadows": False})
            await user.frame()
        await user.socket.close()
        return user.seq

    # The servers take turns, so that a noisy moment hits both. The first turn only warms them up.
    with serve(options, 1) as first, serve(options, 2) as second:
        for name, rate_of in ("keeps moving", keep_moving), ("waits for each frame", wait_for_each):
            turns = [(await rate_of(first), await rate_of(second)) for _ in range(8)][1:]
            one, two, gain = map(statistics.median, zip(*((one, two, two / one) for one, two in turns)))
            print(f"a user who {name}: {one:.0f} frames/s on one thread, {two:.0f} on two: {gain:.2f} times")


async def soak(options: argparse.Namespace) -> None:
    async def visit(server: Server, dice: random.Random, others: list[str]) -> None:
        user = await User.join(server)
        name, start = user.welcome["user"], user.welcome["view"]
        others.append(name)
        if dice.random() < 0.3:
            await user.send(type="follow", user=dice.choice(others[-4:]))
        await user.send(type="edit", id=f"{name}+", op="add", object=name, shape="box", position=start["target"], size=0.1)
        for _ in range(dice.randint(1, 5)):
            await user.look(eye=[c + dice.uniform(-0.5, 0.5) for c in start["eye"]], width=dice.randint(100, 320), height=160)
            await user.frame()
            await asyncio.sleep(dice.uniform(0, 0.6))
        await user.send(type="edit", id=f"{name}-", op="remove", object=name)
        await user.look()
        if dice.random() < 0.5:
            user.socket.transport.abort()
        await user.socket.close()

    async def visitors(server: Server, seed: int, end: float, others: list[str]) -> None:
        dice = random.Random(seed)
        while time.monotonic() < end:
            await visit(server, dice, others)

    with serve(options) as server:
        end, names = time.monotonic() + 60 * options.minutes, []
        everyone = asyncio.gather(*(visitors(server, seed, end, names) for seed in range(4)))
        for minute in range(1, options.minutes + 1):
            await asyncio.sleep(60)
            print(f"minute {minute}: {len(names)} visits, {server.resident_kib() / 1024:.1f} MiB", flush=True)
        await everyone


def main() -> None:
    measurements = {each.__name__: each for each in (walking, auto, reprojecting, standing, refinement, threads, soak)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", nargs="+", choices=measurements)
    parser.add_argument("--program", type=Path, default=Path("build/scancast"))
    parser.add_argument("--model", type=Path, help="the built-in museum if not given")
    parser.add_argument("--walk", type=Path, help="for refinement and threads: a JSON list of views")
    parser.add_argument("--minutes", type=int, default=10, help="for soak")
    options = parser.parse_args()
    for name in options.what:
        if pending := measurements[name](options):
            asyncio.run(pending)


main()
