"""A relay on loopback in front of the tests' PostgreSQL, through which it can be made to go away."""

import socket
from contextlib import suppress
from threading import Event, Thread

from sqlalchemy import make_url


class Relay:
    def __init__(self, database_url):
        url = make_url(database_url)
        self._target = url.host, url.port or 5432
        self._listening = socket.create_server(("127.0.0.1", 0))
        relayed = url.set(host="127.0.0.1", port=self._listening.getsockname()[1])
        self.url = relayed.render_as_string(hide_password=False)
        self._open, self._refusing, self._flowing = [], False, Event()
        self._flowing.set()
        Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """Drop every connection, and each new one."""
        self._refusing = True
        while self._open:
            _drop(self._open.pop())

    def freeze(self):
        """Keep the connections, and pass nothing on."""
        self._flowing.clear()

    def mend(self):
        self._refusing = False
        self._flowing.set()

    def close(self):
        _drop(self._listening)
        self.cut()
        self._flowing.set()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listening.accept()
                far = socket.create_connection(self._target)
                self._open += [near, far]
                for source, sink in ((near, far), (far, near)):
                    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    Thread(target=self._carry, args=(source, sink), daemon=True).start()

    def _carry(self, source, sink):
        with suppress(OSError):
            while (data := source.recv(2**16)) and self._flowing.wait() and not self._refusing:
                sink.sendall(data)
        _drop(sink)


def _drop(connection):
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
    connection.close()
