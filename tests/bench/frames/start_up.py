"""Times a server from its start to the end of its first picture, without and with the start-up cache.

usage, from the top folder: python3 -B -m tests.bench.frames.start_up MODEL
"""
import os
import re
import subprocess
import sys
import tempfile
import time
import urllib.parse
import urllib.request
from pathlib import Path


def drop_from_memory(folder: Path) -> None:
    for path in folder.glob("cache/*"):
        with path.open("rb") as file:
            os.fsync(file)
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def usage_of(process: int) -> str:
    ticks = Path(f"/proc/{process}/stat").read_text().split()[13:17]
    status = Path(f"/proc/{process}/status").read_text()
    peak, heap = (int(re.search(rf"{name}:\s*(\d+)", status)[1]) >> 10 for name in ("VmHWM", "RssAnon"))
    return (f"{sum(map(int, ticks)) / os.sysconf('SC_CLK_TCK'):.2f} s of CPU, "
            f"at most {peak} MiB with mapped files, now {heap} MiB without")


def first_picture(model: Path, data: str) -> str:
    start = time.monotonic()
    command = ["build/scancast", "serve", model, "--port=0", "--data", data]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            url = re.search(r"http://\S+", server.stdout.readline())[0]
            route = f"api/scenes/{urllib.parse.quote(model.stem)}/image.jpg?samples=1&shadows=false&quality=80"
            urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url + route, timeout=60).read()
            return f"{1000 * (time.monotonic() - start):.0f} ms, {usage_of(server.pid)}"
        finally:
            server.terminate()


with tempfile.TemporaryDirectory() as folder:
    for attempt in ("first", "second", "third"):
        print(f"{attempt} start: {first_picture(Path(sys.argv[1]), folder)}", flush=True)
    drop_from_memory(Path(folder))
    print(f"with the cache only on disk: {first_picture(Path(sys.argv[1]), folder)}")
