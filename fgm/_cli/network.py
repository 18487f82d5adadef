"""Write the contact list of a temporal network whose edges fire independently."""

import argparse
import itertools
from collections.abc import Iterator

from fgm._cli import arguments, model, output, terminal
from fgm._cli.rate_file import add_rate, rate_from
from fgm._logs.edge_list import read_edge_list
from fgm._networks.contacts import Contacts, Nodes, write_contacts
from fgm._networks.generate import NetworkRun


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "edges",
        metavar="EDGELIST",
        help="a file with the two ends of an edge on each line; - for standard input",
    )
    model.add_model(parser)
    parser.add_argument(
        "--duration",
        type=float,
        metavar="T",
        required=True,
        help="the length of time over which the edges fire, in the unit of the intervals",
    )
    arguments.add_start(parser)
    add_rate(parser)
    parser.add_argument(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether the first row names the columns; default: tell by its words",
    )
    parser.add_argument(
        "--columns",
        metavar="I,J",
        help="where rows have more cells: the two ends' positions, from 1",
    )
    parser.add_argument(
        "--encoding",
        metavar="NAME",
        help="the edge list's code page, such as cp1251, if it is not UTF-8",
    )
    parser.add_argument(
        "--workers",
        type=int,
        default=1,
        help="the number of threads, or -1 for every processor; the output does not depend on it",
    )
    arguments.add_seed_and_output(parser)


def run(args: argparse.Namespace) -> None:
    for source in (args.edges, args.rate):
        output.check_destination(args.output, source=source)
    if args.edges == args.rate == "-":
        raise ValueError("standard input can hold the edges or the rate, but not both")
    process = model.process_from(args)
    rate = rate_from(args)
    edges, notes = read_edge_list(args.edges, args.header, args.columns, args.encoding)
    labels = list(itertools.chain.from_iterable(edges))
    nodes = Nodes(labels, args.output)
    timing = {name: getattr(args, name) for name in ("start", "duration", "stationary", "workers")}
    ends = nodes.numbers(labels).reshape(-1, 2)
    network = NetworkRun(ends, process, 1.0, **timing, rng=args.seed, rate=rate)
    timeline = network.timeline
    written = 0
    output.check_room(args.output, 2 * timeline.expected_count(args.duration))

    def pieces() -> Iterator[tuple[Contacts, float]]:
        nonlocal written
        # Each window visits every edge, so it should hold more events than there are edges.
        for window in map(
            network.until, timeline.ends_for(output.VALUES_IN_PIECE + 4 * len(edges))
        ):
            written += len(window)
            yield (window.time, window.source, window.target), timeline.share_done

    with output.progress(pieces(), args.output) as contacts:
        write_contacts(args.output, contacts, nodes)
    terminal.tell(*notes, f"{written} events on {len(edges)} edges")
