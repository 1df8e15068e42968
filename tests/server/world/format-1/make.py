"""Has a Scancast of format 1 write the edit logs in this folder: python3 -m tests.server.world.format-1.make

PROGRAM names that Scancast. Each log gets a checkpoint, and records after it.
"""
import asyncio
import base64
import json
import shutil
import socket
import subprocess
from pathlib import Path

import websockets

from tests.server.cluster.processes import PROGRAM, NatsCluster, Processes, get

HERE = Path(__file__).parent
FACES = (1, 3, 4, 2), (5, 6, 8, 7), (1, 2, 6, 5), (3, 7, 8, 4), (1, 5, 7, 3), (2, 4, 8, 6)


def cubes(*names: str) -> str:
    """Of side 1, with their centres at x = 0, 2, 4 and so on."""
    return "".join(
        f"o {name}\n" + "".join(f"v {2 * n + i % 2 - 0.5} {i // 2 % 2 - 0.5} {i // 4 - 0.5}\n" for i in range(8))
        + "".join("f {} {} {} {}\n".format(*(i - 9 for i in face)) for face in FACES) for n, name in enumerate(names))


async def edit(port: int, *edits: dict) -> None:
    ids = {entry["name"]: entry["object"] for entry in get(port, "api/scenes/scene/objects")}
    async with websockets.connect(f"ws://127.0.0.1:{port}/ws") as peer:
        await peer.send(json.dumps({"type": "hello", "protocol": 1, "name": "Ann", "key": "ann"}))
        for fields in edits:
            name = f"{fields['op']} {fields['object']}"
            await peer.send(json.dumps({**fields, "type": "edit", "id": name,
                                        "object": ids.get(fields["object"], fields["object"])}))
            while json.loads(await peer.recv()).get("id") != name:
                pass


def stream_messages(url: str, stream: dict) -> list[str]:
    with socket.create_connection(("127.0.0.1", int(url.rpartition(":")[2]))) as peer, peer.makefile("rwb") as lines:
        lines.write(b'CONNECT {"verbose":false}\r\nSUB answer 1\r\n')
        messages = []
        for sequence in range(1, stream["state"]["last_seq"] + 1):
            ask = json.dumps({"seq": sequence})
            lines.write(f"PUB $JS.API.STREAM.MSG.GET.{stream['name']} answer {len(ask)}\r\n{ask}\r\n".encode())
            lines.flush()
            while not lines.readline().startswith(b"MSG"):
                pass
            messages.append(base64.b64decode(json.loads(lines.readline())["message"]["data"]).decode())
        return messages


with Processes() as processes:
    folder, nats = processes.folder, NatsCluster(processes, 1)
    (folder / "scene.obj").write_text(cubes("left", "middle", "right"))
    asyncio.run(edit(processes.server(folder / "scene.obj", "--port", 0, "--data", folder / "first")[1],
                     {"op": "paint", "object": "left", "color": "ff0000"},
                     {"op": "note", "object": "pin", "text": "Too narrow?", "position": [0, 0.5, 0], "size": 0.2}))
    for target, more in (folder / "data", []), (nats.url, ["--nats", nats.url]):
        subprocess.run([PROGRAM, "copy-edits", "scene", "--from", folder / "first", "--to", target], check=True)
        server, port = processes.server(folder / "scene.obj", "--port", 0, "--data", folder / "data", *more)
        asyncio.run(edit(port, {"op": "move", "object": "middle", "position": [2, 5, 0], "rotation": [0, 0, 90]},
                         {"op": "hide", "object": "right"}))
        server.terminate()
        server.wait()
    for name in "edits.sqlite", "edits.sqlite-wal":
        shutil.copy(folder / "data" / name, HERE)
    (HERE / "nats.json").write_text(json.dumps(stream_messages(nats.url, nats.stream()), indent=0) + "\n")
