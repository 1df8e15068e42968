"""The manual's recipe for a service behind nginx, with its settings and its nginx block as they are written."""
import base64
import re
import subprocess
import unittest

from tests.server.cluster.processes import ROOT, Processes, wait_for
from tests.server.commands.requests import status_of

TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
UPLOAD = "/api/scenes/house%20%5Bv2%5D?file=a.obj"


class Recipe(unittest.TestCase):
    def setUp(self) -> None:
        self.processes = self.enterContext(Processes())
        self.folder = self.processes.folder
        self.port, self.front = self.processes.reserve_port(), self.processes.reserve_port()
        (self.folder / "a.obj").write_text(TRIANGLE)
        (self.folder / "users").write_text("staff:{PLAIN}door\n")
        block = (ROOT / "server/packaging/nginx.conf").read_text().replace(":8080", f":{self.port}")
        temporary = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (self.folder / "nginx.conf").write_text(
            f"daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {temporary} server {{"
            f"listen 127.0.0.1:{self.front}; auth_basic staff; auth_basic_user_file users;\n{block} }} }}")
        self.processes.start("nginx", "-e", "stderr", "-p", self.folder, "-c", "nginx.conf")
        wait_for(lambda: status_of(self.front, "GET", "/"), "answer from nginx")

    def serve(self, settings: str) -> subprocess.Popen:
        (self.folder / "settings").write_text(settings)
        return self.processes.server("a.obj", f"--port={self.port}", "--config=settings", "--data=data",
                                     cwd=self.folder)[0]

    def status(self, method: str, path: str, token: str = "", host: str = "example.org") -> int:
        headers = {"Host": host, "Authorization": "Basic " + base64.b64encode(b"staff:door").decode()}
        return status_of(self.front, method, "/scancast" + path, token, headers, TRIANGLE if method == "PUT" else None)

    def test_only_the_printed_links_let_anyone_in_and_they_outlive_a_restart(self) -> None:
        settings = re.search(r"```toml\n(.*?)```", (ROOT / "docs/deployment.md").read_text(), re.S)[1]
        server = self.serve(settings)
        view, edit = (re.fullmatch(rf"to {verb}: https://example.org/scancast/#token=(\w+)\n",
                                   server.stdout.readline())[1] for verb in ("view", "edit"))
        server.terminate()
        server.wait()
        self.serve(settings)
        for host in "example.org", "localhost":
            self.assertEqual(self.status("GET", "/api/scenes", host=host), 401)
            self.assertEqual(self.status("PUT", UPLOAD, host=host), 401)
        self.assertEqual(self.status("PUT", UPLOAD, view), 403)
        self.assertEqual(self.status("PUT", UPLOAD, edit), 200)
        self.assertEqual(self.status("GET", UPLOAD.partition("?")[0], view), 200)
        self.assertEqual(self.status("GET", "/?a[]=1"), 200)
        self.assertEqual(self.status("GET", "/metrics"), 404)

    def test_a_server_that_was_not_told_of_the_proxy_takes_no_changes_through_it(self) -> None:
        self.serve("")
        for host in "example.org", "localhost":
            self.assertEqual(self.status("PUT", UPLOAD, host=host), 403)


if __name__ == "__main__":
    unittest.main()
