"""Compares the frames a second of one and of two one-thread servers, behind HAProxy and on one NATS.

usage, from the top folder: python3 -B -m tests.bench.world.two_servers [MODEL]
"""
import json
import os
import subprocess
import sys
from pathlib import Path

from tests.server.cluster.processes import PROGRAM, NatsCluster, Processes

SECONDS = 10


def cpu_seconds(process: subprocess.Popen) -> float:
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def measure(model: str, count: int) -> None:
    with Processes() as processes:
        nats = NatsCluster(processes, 1)
        servers = [processes.server(model, "--port=0", "--threads=1", "--data", processes.folder, "--nats", nats.url)
                   for _ in range(count)]
        port = processes.haproxy([port for _, port in servers])
        load = [PROGRAM, "load", f"http://127.0.0.1:{port}/", "--users=8", "--rate=60",
                "--size=1280x720", "--quality=80", "--json"]
        subprocess.run([*load, "--seconds=2"], check=True, stdout=subprocess.DEVNULL)  # Decodes the textures.
        before = sum(cpu_seconds(server) for server, _ in servers)
        report = json.loads(subprocess.run([*load, f"--seconds={SECONDS}"], check=True, stdout=subprocess.PIPE).stdout)
        cpu = sum(cpu_seconds(server) for server, _ in servers) - before
        frames = report["frames"]
        print(f"| {count} | {frames / SECONDS:.0f} | {1000 * cpu / frames:.1f} ms | "
              f"{report['megabits_per_second'] * SECONDS * 125 / frames:.0f} kB |")


print("| servers | frames/s | CPU a frame | bytes a frame |\n| --- | --- | --- | --- |")
for servers_at_once in (1, 2):
    measure(sys.argv[1] if len(sys.argv) > 1 else "museum", servers_at_once)
