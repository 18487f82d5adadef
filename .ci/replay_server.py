"""A mock server on loopback, which notes every request and answers at once."""

import contextlib
import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

MODEL = "openai-community/gpt2"


class Arrival(NamedTuple):
    seconds: float
    method: str
    path: str
    body: dict | None


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self):
        self.server.arrivals.append(Arrival(time.monotonic(), "GET", self.path, None))
        self.answer("application/json", json.dumps({"data": [{"id": MODEL}]}))

    def do_POST(self):
        arrived = time.monotonic()
        content = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = json.loads(content) if content else None
        self.server.arrivals.append(Arrival(arrived, "POST", self.path, body))
        if body is None:
            self.answer("application/json", "{}")
            return
        # As many tokens as were asked for, since a tool may send them back in the next turn.
        tokens = output_length(body)
        text = " word" * tokens
        delta = {"role": "assistant", "content": text}
        chunk = {
            "id": "mock",
            "object": "chat.completion.chunk",
            "choices": [{"index": 0, "finish_reason": "length", "delta": delta}],
            "usage": {"completion_tokens": tokens},
        }
        self.answer("text/event-stream", f"data: {json.dumps(chunk)}\n\ndata: [DONE]\n\n")

    def answer(self, kind, text):
        content = text.encode()
        self.send_response(200)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *_):
        """Keep quiet."""


class Server(ThreadingHTTPServer):
    request_queue_size = 512  # A burst opens many connections at once.


def output_length(body):
    """The tokens that a request asks for."""
    return body.get("max_completion_tokens") or body["max_tokens"]


@contextlib.contextmanager
def serving():
    """Yields the server's address, and the list in which its arrivals gather."""
    with Server(("127.0.0.1", 0), Handler) as server:
        server.arrivals = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", server.arrivals
        finally:
            server.shutdown()
