"""HTTP requests to a server on the loopback address, whatever their status."""
from contextlib import closing
from http.client import HTTPConnection

from tests.server.cluster.processes import PATIENCE


def status_of(port: int, method: str, path: str, token: str = "", headers: dict[str, str] | None = None,
              body: str | None = None) -> int:
    with closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as connection:
        connection.request(method, path, body, {"Scancast-Token": token, **(headers or {})})
        return connection.getresponse().status
