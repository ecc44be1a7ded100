"""A TCP proxy between a daemon and PostgreSQL, which stalls or drops the connection at chosen bytes."""

import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit


class FaultyProxy:
    def __init__(self, url):
        self._server = urlsplit(url)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = []
        self._fault = None
        self.triggered = threading.Event()
        self.url = url.replace(f":{self._server.port}/", f":{self._listener.getsockname()[1]}/")

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        for each in [self._listener, *self._sockets]:
            _disconnect(each)
            each.close()

    def stall_at(self, marker):
        """The server gets what comes before `marker`, and waits for the rest, as from a paused client."""
        self._fault = marker, "stall"

    def lose_commit(self, marker, *, delivered):
        """The transaction that has `marker` loses its connection: at its COMMIT, or at the answer to that."""
        self._fault = marker, "answer" if delivered else "commit"

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                server = socket.create_connection((self._server.hostname, self._server.port))
                self._sockets += [client, server]
                for pump in (self._requests, self._answers):
                    threading.Thread(target=pump, args=(client, server), daemon=True).start()

    def _requests(self, client, server):
        action = None
        with suppress(OSError):
            while data := client.recv(1 << 16):
                if (fault := self._fault) and fault[0] in data:
                    (marker, action), self._fault = fault, None
                    if action == "stall":
                        server.sendall(data.partition(marker)[0])
                        self.triggered.set()
                        return
                if action and b"COMMIT\0" in data:
                    _disconnect(client)
                    if action == "answer":
                        server.sendall(data)
                    self.triggered.set()
                    break
                server.sendall(data)
            server.shutdown(socket.SHUT_WR)

    def _answers(self, client, server):
        with suppress(OSError):
            while data := server.recv(1 << 16):
                client.sendall(data)
        _disconnect(client)


def _disconnect(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
