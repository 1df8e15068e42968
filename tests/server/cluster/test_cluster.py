"""Three NATS nodes and two servers behind HAProxy, some of which are killed while users edit."""
import asyncio
import io
import json
import struct
import unittest

import websockets
from PIL import Image

from tests.server.cluster.processes import PATIENCE, NatsCluster, Processes, get, wait_for

FLOOR = "v -9 -9 0\nv 9 -9 0\nv 9 9 0\nv -9 9 0\nf 1 2 3 4\n"
TOKEN = "edit-edit-edit-edit-edit"


class User:
    """Does as the viewer does: it reconnects, sends its camera again, and repeats an edit until it is acknowledged."""

    def __init__(self, port, name, x):
        self.port, self.name = port, name
        self.view = {"eye": [x, 0, 9], "target": [x, 0, 0], "up": [0, 1, 0], "width": 32, "height": 32, "quality": 50}
        self.id, self.socket, self.connections, self.pictured = None, None, 0, False
        self.strip = b""
        self.texts, self.users, self.acknowledged = [], [], {}
        self.task = asyncio.create_task(self.stay_connected())

    async def send(self, **message):
        try:
            await self.socket.send(json.dumps(message))
        except websockets.ConnectionClosed:
            pass

    async def stay_connected(self):
        while True:
            try:
                async with websockets.connect(f"ws://127.0.0.1:{self.port}/ws", close_timeout=0) as self.socket:
                    await self.converse()
            except (OSError, asyncio.TimeoutError, websockets.WebSocketException):
                pass
            self.id, self.pictured = None, False
            await asyncio.sleep(0.1)

    async def converse(self):
        await self.send(type="hello", protocol=1, name=self.name, token=TOKEN)
        await self.send(type="view", seq=1, **self.view)
        strips = 0
        async for message in self.socket:
            if isinstance(message, bytes):
                strips += 1
                self.pictured = struct.unpack_from("<HH", message, 12) == (32, 32)
                self.strip = message
                await self.send(type="ack", strips=strips)
                continue
            text = json.loads(message)
            self.texts.append(text)
            if text["type"] == "welcome":
                self.id, self.connections = text["user"], self.connections + 1
            elif text["type"] == "users":
                self.users = sorted(user["user"] for user in text["users"])
            elif text["type"] == "edited" and text["id"].startswith(self.name):
                self.acknowledged[text["id"]] = text["revision"]

    def heard(self, kind, **fields):
        return [text for text in self.texts if {"type": kind, **fields}.items() <= text.items()]

    def sees_selection(self):
        with Image.open(io.BytesIO(self.strip[self.strip.index(b"\xff\xd8\xff"):])) as picture:
            pixels = list(picture.getdata())
        return sum(red > blue + 20 for red, _, blue in pixels) > len(pixels) / 2  # A selection is tinted orange.

    async def keep_editing(self, enough):
        while not enough.is_set():
            name = f"{self.name}{len(self.acknowledged)}"
            while name not in self.acknowledged:
                await until(lambda: self.id)
                before = self.connections, len(self.heard("error", id=name))
                await self.send(type="edit", id=name, op="add", object=name, shape="box", position=[0, 0, 1], size=1)
                await until(lambda: name in self.acknowledged
                            or before != (self.connections, len(self.heard("error", id=name))))


async def until(holds):
    async with asyncio.timeout(PATIENCE):
        while not holds():
            await asyncio.sleep(0.02)


class Cluster(unittest.IsolatedAsyncioTestCase):
    def setUp(self):
        self.processes = self.enterContext(Processes())
        self.nats = NatsCluster(self.processes, 3)
        (self.processes.folder / "floor.obj").write_text(FLOOR)
        self.servers = [self.start_server(self.processes.reserve_port()) for _ in range(2)]
        self.port = self.processes.haproxy([port for _, port in self.servers])

    def start_server(self, port):
        folder = self.processes.folder
        return self.processes.server(folder / "floor.obj", "--port", port, "--data", folder / "data", "--threads", 1,
                                     "--nats", self.nats.url, "--edit-token", TOKEN)

    async def join(self, name, x):
        user = User(self.port, name, x)
        self.addCleanup(user.task.cancel)
        await until(lambda: user.pictured)
        return user

    async def all_meet(self, users):
        await until(lambda: all(user.pictured for user in users)
                    and all(user.users == sorted(each.id for each in users) for user in users))

    async def all_edit_on(self, users):
        counts = [len(user.acknowledged) for user in users]
        await until(lambda: all(len(user.acknowledged) >= count + 10 for user, count in zip(users, counts)))

    async def follow_and_point(self, leader, follower):
        await follower.send(type="follow", user=leader.id)
        await until(lambda: follower.heard("camera", eye=leader.view["eye"]))
        leader.view["eye"] = [5, 5, 5]
        await leader.send(type="view", seq=2, **leader.view)
        await leader.send(type="point", position=[1, 2, 0])
        await until(lambda: follower.heard("camera", eye=[5, 5, 5]) and follower.heard("pointed", user=leader.id))
        await leader.send(type="invite")
        await leader.send(type="present", state={"measures": []})
        await until(lambda: follower.heard("invited", user=leader.id)
                    and follower.heard("presented", state={"measures": []}))
        self.assertFalse(follower.sees_selection())
        floor = get(self.port, "api/scenes/floor/objects")[0]["object"]
        await leader.send(type="view", seq=3, selected=floor)
        await until(follower.sees_selection)
        await follower.send(type="follow", user=None)
        await follower.send(type="view", seq=2, **follower.view)

    async def test_nothing_is_lost_when_a_server_and_then_the_leader_of_the_stream_die(self):
        asyncio.get_running_loop().set_debug(False)
        self.assertEqual(self.nats.stream()["config"]["num_replicas"], 3)
        users = [await self.join(name, x) for x, name in enumerate("abcd")]
        await self.all_meet(users)
        # A user's id begins with their server's.
        await self.follow_and_point(users[0], next(user for user in users if user.id[:10] != users[0].id[:10]))

        enough = asyncio.Event()
        editing = asyncio.gather(*(user.keep_editing(enough) for user in users))
        await self.all_edit_on(users)
        self.servers[0][0].kill()
        await until(lambda: any(user.connections > 1 for user in users))
        await self.all_edit_on(users)
        self.servers[0] = await asyncio.to_thread(self.start_server, self.servers[0][1])
        self.nats.nodes[wait_for(lambda: self.nats.stream()["cluster"].get("leader"), "leader")].kill()
        await self.all_edit_on(users)
        enough.set()
        await editing

        await self.all_meet(users)
        for user in users:
            await users[0].send(type="locate", id=user.name, user=user.id)
            await until(lambda: users[0].heard("located", id=user.name))
            self.assertEqual(users[0].heard("located", id=user.name)[0]["eye"], user.view["eye"])
        self.check_scenes({name: revision for user in users for name, revision in user.acknowledged.items()})

    def check_scenes(self, revisions):
        self.assertEqual(sorted(revisions.values()), list(range(1, len(revisions) + 1)))
        for _, port in [*self.servers, self.start_server(0)]:
            wait_for(lambda: get(port, "api/scenes/floor")["revision"] == len(revisions), "last revision")
            added = [entry["object"] for entry in get(port, "api/scenes/floor/objects?offset=1&limit=20000")]
            self.assertEqual(added, sorted(revisions, key=revisions.get))


class MissingNode(unittest.IsolatedAsyncioTestCase):
    async def test_a_stream_gets_its_third_replica_when_the_node_is_back_and_outlives_the_next_failure(self):
        asyncio.get_running_loop().set_debug(False)
        processes = self.enterContext(Processes())
        nats = NatsCluster(processes, 3)
        nats.nodes["nats-2"].terminate()
        nats.nodes["nats-2"].wait()
        (processes.folder / "floor.obj").write_text(FLOOR)
        _, port = processes.server(processes.folder / "floor.obj", "--port", 0, "--data", processes.folder / "data",
                                   "--threads", 1, "--nats", nats.url, "--edit-token", TOKEN)
        self.assertEqual(nats.stream()["config"]["num_replicas"], 2)
        nats.start("nats-2")
        wait_for(lambda: any("floor" in stream["name"] for stream in nats.streams(2)), "third replica")
        nats.nodes["nats-1"].kill()

        user, enough = User(port, "a", 0), asyncio.Event()
        self.addCleanup(user.task.cancel)
        editing = asyncio.create_task(user.keep_editing(enough))
        await until(lambda: len(user.acknowledged) >= 3)
        enough.set()
        await editing


if __name__ == "__main__":
    unittest.main()
