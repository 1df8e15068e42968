"""The program, as its users call it."""
import json
import os
import pty
import re
import resource
import signal
import subprocess
import unittest

from PIL import Image

from tests.server.cluster.processes import ENVIRONMENT, PROGRAM, ROOT, Processes, get
from tests.server.commands.requests import status_of

TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
CAMERA = ["--eye", "0.25,0.25,2", "--target=0.25,0.25,0", "--up=0,1,0", "--size=33x21"]


class Commands(unittest.TestCase):
    def setUp(self):
        self.processes = self.enterContext(Processes())
        self.folder = self.processes.folder
        (self.folder / "a.obj").write_text(TRIANGLE)

    def run_program(self, *arguments, env=None, **options):
        environment = {**ENVIRONMENT, "XDG_DATA_HOME": str(self.folder), **(env or {})}
        return subprocess.run([PROGRAM, *arguments], cwd=self.folder, env=environment, capture_output=True, text=True,
                              timeout=120, **options)

    def succeeds(self, *arguments):
        done = self.run_program(*arguments)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def fails(self, status, cause, *arguments, **options):
        done = self.run_program(*arguments, **options)
        self.assertEqual((done.returncode, done.stdout), (status, ""), done.stderr)
        self.assertIn(cause, done.stderr)

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def test_every_flag_is_in_the_manual_and_the_man_page(self):
        self.assertRegex(self.succeeds("--version"), r"^scancast \d+\.\d+\.\d+\n$")
        manual = (ROOT / "docs/commands.md").read_text()
        page = (ROOT / "server/packaging/scancast.1").read_text().replace("\\-", "-")
        for command in "serve", "render", "info", "load", "links", "copy-edits":
            for flag in re.findall(r"^  (?:-\w,)?(--[a-z-]+)", self.succeeds(command, "--help"), re.MULTILINE):
                self.assertIn(flag, manual)
                self.assertIn(flag, page)

    def test_wrong_usage_exits_with_2(self):
        self.fails(2, "Usage")
        self.fails(2, "fly", "fly")
        self.fails(2, "--port", "serve", "--port=70000")
        self.fails(2, "--texture-memory", "serve", "--texture-memory=lots")
        self.fails(2, "SCANCAST_PORT", "serve", env={"SCANCAST_PORT": "eighty"})
        self.fails(2, "--up", "info", "a.obj", "--up=sideways")
        self.fails(2, "--output", "render", "a.obj")
        self.fails(2, ".png", "render", "a.obj", "-o", "a.gif")
        self.fails(2, "width", "render", "a.obj", "-o", "a.png", "--size=65501x1")
        self.fails(2, "eye", "render", "a.obj", "-o", "a.png", "--eye=1,1,1", "--target=1,1,1")
        self.assertEqual(self.files(), ["a.obj"])

    def test_failures_exit_with_1_and_name_the_cause(self):
        self.fails(1, "missing.glb", "info", "missing.glb")
        self.fails(1, "missing.glb", "serve", "missing.glb", "--port=0")
        self.fails(1, "nowhere", "render", "a.obj", "-o", "nowhere/a.png")
        self.fails(1, "a.obj/data", "serve", "a.obj", "--data=a.obj/data", "--port=0")
        self.fails(1, "edits.sqlite", "copy-edits", "a", "--from=.", "--to=backup")

    def test_info_takes_an_up_axis(self):
        info = json.loads(self.succeeds("info", "a.obj", "--up", "-z"))
        self.assertEqual([info[key] for key in ("faces", "objects", "bounds", "warnings", "up")],
                         [1, 1, [[0, 0, 0], [1, 1, 0]], [], [0, 0, -1]])

    def test_render_goes_by_the_extension(self):
        for name, kind in ("a.JPG", "JPEG"), ("a.png", "PNG"):
            self.succeeds("render", "a.obj", "-o", name, "--style=unlit", "--background=000000", *CAMERA)
            with Image.open(self.folder / name) as picture:
                self.assertEqual((picture.format, picture.size), (kind, (33, 21)))
                grey = picture.convert("L")
                self.assertGreater(grey.getpixel((16, 10)), grey.getpixel((0, 0)) + 100)
        stats = json.loads(self.succeeds("render", "a.obj", "-o", "a.pfm", "--stats", *CAMERA))
        depths = memoryview((self.folder / "a.pfm").read_bytes()[-4 * 33 * 21:]).cast("f")
        self.assertAlmostEqual(depths[len(depths) // 2], 2, places=4)
        self.assertEqual((depths[0], stats["faces"]), (0, 1))
        self.succeeds("render", "a.obj", "-o", "a.svg", *CAMERA)
        self.assertIn("</svg>", (self.folder / "a.svg").read_text())

    def test_a_render_that_fails_leaves_the_old_file(self):
        (self.folder / "a.png").write_text("old")
        self.fails(1, "a.png", "render", "a.obj", "-o", "a.png",
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
        self.assertEqual((self.files(), (self.folder / "a.png").read_text()), (["a.obj", "a.png"], "old"))

    def test_a_poster_shows_a_bar_on_a_terminal_and_leaves_no_file_when_interrupted(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        process = self.processes.start(PROGRAM, "render", "a.obj", "-o", "a.jpg", "--size=65500x65500", "--threads=1",
                                       cwd=self.folder, stderr=terminal)
        os.close(terminal)
        shown = b""
        while b"% rendering a.jpg" not in shown:
            shown += os.read(screen, 1000)
        process.terminate()
        process.wait()
        self.assertEqual(self.files(), ["a.obj"])

    def test_a_crash_while_importing_is_an_error_that_names_the_file(self):
        # A model that takes long to read leaves time to imitate the crash.
        (self.folder / "long.obj").write_text("v 0 0 0\n" * 5_000_000)
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        process = self.processes.start(PROGRAM, "info", "long.obj", cwd=self.folder, stderr=terminal)
        os.close(terminal)
        shown = os.read(screen, 1000)
        process.send_signal(signal.SIGSEGV)
        while b"long.obj: the importer failed" not in shown:
            shown += os.read(screen, 1000)
        self.assertEqual(process.wait(), 1)

    def test_flags_win_over_variables_and_those_over_the_configuration(self):
        (self.folder / "b c.obj").write_text(TRIANGLE)
        (self.folder / "settings").write_text('# A comment\r\nmodels = ["a.obj", "b c.obj"]\r\nup = "x"\nport = 1\n'
                                              'data = "from # file"\nmax_users = 5\npublic = true\n')
        environment = {"SCANCAST_CONFIG": "settings", "SCANCAST_UP": "z", "SCANCAST_PORT": "2", "SCANCAST_NATS": ""}
        process, port = self.processes.server("--port=0", cwd=self.folder, env=environment)
        self.assertGreater(port, 2)
        self.assertEqual([(scene["name"], scene["up"]) for scene in get(port, "api/scenes")],
                         [("a", [0, 0, 1]), ("b c", [0, 0, 1])])
        self.assertTrue((self.folder / "from # file").is_dir())
        process.terminate()
        self.assertEqual(process.wait(), 0)

    def test_toml_and_older_configurations_give_the_token_that_was_meant(self):
        for text, token in (
                ('edit-token = "secret" # for admins', "secret"),
                ("edit-token = secret # for admins", "secret"),
                ("edit-token = 12#34", "12#34"),
                ("edit-token = 0x1F", "0x1F"),
                ('edit-token = "a#b\\u0041"#c', "a#bA"),
                ('\ufeff; old\r[serve] # all\rpublic\rmax-upload = 1.5G\r"edit_token" = `a\\m`\r', "a\\m"),
                ('allow-origin = [ # sites\n  "https://a.example", # one\n  "https://b.example",\n]\n'
                 "max-users = 1_000\nengines = [cp3,\n  bsp]\nserve.edit-token = '''\nlong'''", "long")):
            with self.subTest(text):
                (self.folder / "settings").write_bytes(text.encode())
                process, port = self.processes.server("a.obj", "--port=0", "--data=data", "--config=settings",
                                                      cwd=self.folder)
                # Without ?file= an upload that is let in is a bad request.
                self.assertEqual([status_of(port, "PUT", "/api/scenes/b", each) for each in (token, "admins")],
                                 [400, 403])
                process.kill()

    def test_a_bad_configuration_is_refused_with_its_line_and_without_its_secrets(self):
        for line in ("prot = 80", "edit-token = \u201csecret\u201d", 'edit-token = "secret', "edit-token = my secret",
                     'edit-token = ["secret", "other"]', "edit-token = #secret", "max-users = 6", "max-upload = 1.5X",
                     "max-upload = -1", 'models = ["a.obj",', "port = { a = 1 }", "public = perhaps", "config = more"):
            with self.subTest(line):
                (self.folder / "settings").write_text(f"max-users = 5\n{line}\n", encoding="utf-8")
                done = self.run_program("serve", "none.obj", "--config=settings")
                self.assertEqual(done.returncode, 2, done.stderr)
                self.assertIn("settings:2: ", done.stderr)
                self.assertNotIn("secret", done.stderr)
        (self.folder / "settings").write_text("port = 80\n", encoding="utf-16")
        self.fails(2, "settings:1: the file is UTF-16", "serve", "--config=settings")

    def test_serve_defaults_to_the_museum_and_the_xdg_folder_and_is_healthy(self):
        _, port = self.processes.server("--port=0", env={"XDG_DATA_HOME": str(self.folder)})
        self.assertEqual([scene["name"] for scene in get(port, "api/scenes")], ["museum"])
        self.assertIn("scancast", self.files())
        for asked, status in (port, 0), (self.processes.reserve_port(), 1):
            check = self.processes.start(str(ROOT / "docker/healthcheck"), env={"SCANCAST_PORT": str(asked)},
                                         stderr=subprocess.DEVNULL)
            self.assertEqual(check.wait(), status)


if __name__ == "__main__":
    unittest.main()
