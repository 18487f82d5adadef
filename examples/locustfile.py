"""Replays a model of a web log with Locust, each request at its own time.

    fgm fit access.csv --carry method,path --sessions visitor -o site.fgm
    fgm sample site.fgm --duration 10min --mean-rate 50 --timestamps s -o trace.jsonl
    locust -f examples/locustfile.py --headless --host http://localhost:8000 --trace trace.jsonl

Locust's usual users wait for each answer, so a slow server gets less load, and no burst. Here one
user starts every request on time, whether or not the earlier ones have been answered.
"""

import json
import time

import gevent
from gevent.pool import Group
from locust import FastHttpUser, events, task


@events.init_command_line_parser.add_listener
def add_arguments(parser):
    parser.add_argument("--trace", default="trace.jsonl", help="rows of timestamp, method and path")


class Replay(FastHttpUser):
    fixed_count = 1
    concurrency = 1000  # connections that may be open at once

    @task
    def replay(self):
        requests = Group()
        start = time.monotonic()
        with open(self.environment.parsed_options.trace) as lines:
            for row in map(json.loads, lines):
                gevent.sleep(max(start + row["timestamp"] - time.monotonic(), 0))
                requests.spawn(self.client.request, row["method"], row["path"])
        requests.join()
        self.environment.runner.quit()
