"""Times a server from its start to the end of its first picture, without and with the start-up cache.

usage, from the top folder: python3 -B -m tests.bench.frames.start_up MODEL
"""
import re
import subprocess
import sys
import tempfile
import time
import urllib.parse
import urllib.request
from pathlib import Path


def first_picture_seconds(model: Path, data: str) -> float:
    start = time.monotonic()
    command = ["build/scancast", "serve", model, "--port=0", "--data", data]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            url = re.search(r"http://\S+", server.stdout.readline())[0]
            route = f"api/scenes/{urllib.parse.quote(model.stem)}/image.jpg?samples=1&shadows=false&quality=80"
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url + route, timeout=60).read()
            return time.monotonic() - start
        finally:
            server.terminate()


with tempfile.TemporaryDirectory() as folder:
    for attempt in ("first", "second", "third"):
        print(f"{attempt} start: {1000 * first_picture_seconds(Path(sys.argv[1]), folder):.0f} ms")
