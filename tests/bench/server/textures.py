"""Times the pictures of a wall with 100 JPEG textures of 4096 x 4096, all in view, as a photogrammetric scan has.

usage, from the top folder: python3 -B -m tests.bench.server.textures build/scancast
"""
import asyncio
import io
import random
import sys
import tempfile
import time
from pathlib import Path

from PIL import Image

from tests.bench.server.harness import Server, User

SIDE = 10
LATER_FRAMES = 50


def write_wall(folder: Path) -> Path:
    # Noise of this grain takes about as many bytes as a photograph.
    noise = Image.frombytes("RGB", (1024, 1024), random.Random(1).randbytes(3 << 20))
    noise.resize((4096, 4096), Image.BILINEAR).save(jpeg := io.BytesIO(), "JPEG", quality=80)
    print(f"each texture has {jpeg.tell() / 1e6:.1f} MB")
    faces, materials = ["mtllib wall.mtl", "vt 0 0", "vt 1 0", "vt 1 1", "vt 0 1"], []
    for number in range(SIDE * SIDE):
        (folder / f"{number}.jpg").write_bytes(jpeg.getvalue() + b"%d" % number)
        materials += [f"newmtl m{number}", "Kd 1 1 1", f"map_Kd {number}.jpg"]
        faces += [f"v {number % SIDE + x} {number // SIDE + y} 0" for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
        faces += [f"usemtl m{number}", "f -4/1 -3/2 -2/3 -1/4"]
    (folder / "wall.mtl").write_text("\n".join(materials) + "\n")
    (folder / "wall.obj").write_text("\n".join(faces) + "\n")
    return folder / "wall.obj"


async def time_frames(title: str, server: Server, user: User, steps: range) -> None:
    start, cpu = time.monotonic(), server.cpu_seconds()
    for step in steps:
        await user.look(eye=[5 + step / 100, 5, 9], target=[5, 5, 0], up=[0, 1, 0], width=1280, height=720)
        await user.frame()
    print(f"{title}: {1000 * (time.monotonic() - start) / len(steps):.0f} ms, "
          f"{1000 * (server.cpu_seconds() - cpu) / len(steps):.0f} ms of CPU, {server.resident_kib() >> 10} MiB")


async def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Server(Path(sys.argv[1]), write_wall(Path(folder))) as server:
        print(f"start: {1000 * server.cpu_seconds():.0f} ms of CPU")
        user = await User.join(server)
        await time_frames("first picture", server, user, range(1))
        await time_frames("each later one", server, user, range(1, 1 + LATER_FRAMES))
        await user.socket.close()


asyncio.run(main())
