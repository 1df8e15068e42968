"""The `links` command beside running servers, with SQLite and with NATS."""
import asyncio
import json
import os
import subprocess
import unittest

import websockets

from tests.server.cluster.processes import ENVIRONMENT, PATIENCE, PROGRAM, NatsCluster, Processes, wait_for
from tests.server.commands.requests import status_of


class Links(unittest.IsolatedAsyncioTestCase):
    def setUp(self) -> None:
        self.processes = self.enterContext(Processes())
        self.folder = self.processes.folder
        (self.folder / "a.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
        self.settings = 'models = ["a.obj"]\nport = 0\ndata = "data"\npublic-url = "https://example.org/3d"\n'

    def links(self, *arguments: str) -> subprocess.CompletedProcess:
        return subprocess.run([PROGRAM, "links", *arguments, "--config=settings"], cwd=self.folder, env=ENVIRONMENT,
                              capture_output=True, text=True, timeout=PATIENCE)

    async def make_use_and_revoke(self, servers: int) -> None:
        (self.folder / "settings").write_text(self.settings)
        ports = [self.processes.server("--config=settings", cwd=self.folder)[1] for _ in range(servers)]
        self.assertEqual(self.links("list", "a").stderr, "")
        self.assertIn('has had a scene "A"', self.links("create", "A").stderr)
        link = json.loads(self.links("create", "a", "--role=comment", "--name=The client", "--expires=1.5h").stdout)
        token = link.pop("token")
        self.assertEqual((link.pop("url"), link["expires"]), (f"https://example.org/3d/#token={token}", 5400))
        self.assertEqual(json.loads(self.links("list", "a").stdout), [link])
        stored = [path.read_bytes() for path in self.folder.rglob("*") if path.is_file()]
        self.assertFalse([content for content in stored if token.encode() in content])

        sockets = []
        for port in ports:
            wait_for(lambda: status_of(port, "GET", "/api/scenes/a", token) == 200, "sign of the link")
            sockets.append(await websockets.connect(f"ws://127.0.0.1:{port}/ws"))
            await sockets[-1].send(json.dumps({"type": "hello", "protocol": 1, "token": token}))
            self.assertEqual(json.loads(await sockets[-1].recv())["role"], "comment")
        self.assertEqual(self.links("revoke", "a", link["link"]).returncode, 0)
        for socket, port in zip(sockets, ports):
            await asyncio.wait_for(socket.wait_closed(), PATIENCE)
            self.assertEqual((socket.close_code, status_of(port, "GET", "/api/scenes/a", token)), (1008, 401))
        self.assertEqual(self.links("revoke", "a", link["link"]).returncode, 1)

    async def test_a_server_with_sqlite_follows_the_command(self) -> None:
        await self.make_use_and_revoke(servers=1)

    async def test_revoking_ends_sessions_on_all_servers_of_a_cluster(self) -> None:
        self.settings += f'nats = "{NatsCluster(self.processes, 1).url}"\n'
        await self.make_use_and_revoke(servers=2)

    def test_health_tells_when_edits_cannot_be_stored(self) -> None:
        nats = NatsCluster(self.processes, 1)
        _, port = self.processes.server("a.obj", "--port=0", "--data=data", "--nats", nats.url, cwd=self.folder)
        self.assertEqual(status_of(port, "GET", "/healthz?strict"), 200)
        nats.nodes["nats-0"].kill()
        wait_for(lambda: status_of(port, "GET", "/healthz?strict") == 503, "bad health")
        self.assertEqual(status_of(port, "GET", "/healthz"), 200)

    @unittest.skipUnless(os.geteuid() == 0, "only root can give files away")
    def test_root_leaves_the_edit_log_to_the_user_of_the_service(self) -> None:
        (self.folder / "settings").write_text(self.settings)
        (self.folder / "data").mkdir()
        os.chown(self.folder / "data", 61234, 61234)
        self.assertEqual(self.links("create", "a").returncode, 0)
        self.assertEqual({path.stat().st_uid for path in (self.folder / "data").iterdir()}, {61234})

    def test_a_folder_that_no_server_uses_is_refused(self) -> None:
        (self.folder / "settings").write_text(self.settings)
        self.assertIn("not a server's data folder", self.links("create", "a").stderr)


if __name__ == "__main__":
    unittest.main()
