"""Write interevent times, or event times, with a given distribution and memory."""

import argparse
import itertools
from collections.abc import Iterator

import numpy as np

from fgm._cli import arguments, model, output, terminal
from fgm._cli.rate_file import add_rate, rate_from
from fgm._cli.running import RunningSummary
from fgm._distributions.coerce import as_marginal
from fgm._kernels.keys import as_generator, draw_key
from fgm._process.model import METHODS
from fgm._process.process import model_of
from fgm._process.rate import Rate
from fgm._process.timeline import Timeline
from fgm._support.tables.column import Column
from fgm._support.tables.writing import write_table
from fgm._support.types import Floats

PiecesWithShares = Iterator[tuple[Floats, float]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    model.add_model(parser)
    length = parser.add_mutually_exclusive_group(required=True)
    length.add_argument("-n", type=arguments.count, help="write this many interevent times")
    length.add_argument(
        "--duration",
        type=float,
        metavar="T",
        help="write event times instead, over a span of this length",
    )
    arguments.add_start(parser)
    add_rate(parser)
    parser.add_argument(
        "--method",
        choices=[*METHODS, "shuffle"],
        default="fast",
        help="how to draw the -n intervals: fast (the default); xoshiro, the same law from a "
        "cheaper random generator; inverse, the paper's algorithm step for step; or shuffle, "
        "which swaps independent values until their memory is near M",
    )
    parser.add_argument(
        "--tol", type=float, help="how near --method shuffle must come to M; default: 0.001"
    )
    arguments.add_seed_and_output(parser)


def run(args: argparse.Namespace) -> None:
    if args.tol is not None and args.method != "shuffle":
        raise ValueError("--tol goes with --method shuffle")
    if args.duration is None and (args.start or not args.stationary):
        raise ValueError("--start and --no-stationary go with --duration")
    output.check_destination(args.output, source=args.rate)
    rate = rate_from(args)
    summary = RunningSummary()
    if args.duration is not None:
        pieces = _event_times(args, rate, summary)
    else:
        output.check_room(args.output, 2.0 * args.n)
        draw = _shuffled if args.method == "shuffle" else _sampled
        pieces = ((summary.add(piece), share) for piece, share in draw(args))
    name = "interval" if args.duration is None else "time"
    with output.progress(pieces, args.output) as values:
        every = itertools.chain(values, [np.empty(0)])  # An empty table has a column too.
        write_table(args.output, ([Column(name, piece)] for piece in every))
    terminal.tell(f"{summary}, with the rate taken out" if rate else str(summary))


def _sampled(args: argparse.Namespace) -> PiecesWithShares:
    sampler = model_of(model.process_from(args)).samplers[args.method]
    key = draw_key(args.seed)
    state = np.zeros(sampler.chain.order)
    for start in range(0, args.n, output.VALUES_IN_PIECE):
        piece = np.empty(min(args.n - start, output.VALUES_IN_PIECE))
        sampler.resume(key, 0, start, state, piece)
        yield piece, (start + piece.size) / args.n


def _shuffled(args: argparse.Namespace) -> PiecesWithShares:
    from fgm._measures.shuffle import shuffle

    plain = args.copula in (None, "fgm") and args.hurst is None
    if not plain or not isinstance(args.memory, float):
        raise ValueError("--method shuffle takes one --memory value, and no --copula or --hurst")
    rng = as_generator(args.seed)
    draws = as_marginal(model.distribution_from(args)).distribution.rvs(args.n, rng=rng)
    iets = shuffle(draws, args.memory, tol=1e-3 if args.tol is None else args.tol, rng=rng)
    for start in range(0, args.n, output.VALUES_IN_PIECE):
        piece = iets[start : start + output.VALUES_IN_PIECE]
        yield piece, (start + piece.size) / args.n


def _event_times(
    args: argparse.Namespace, rate: Rate | None, summary: RunningSummary
) -> PiecesWithShares:
    if args.method != "fast":
        raise ValueError(f"--duration goes with --method fast; give -n for --method {args.method}")
    source = model_of(model.process_from(args))
    timeline = Timeline.single(source, args.start, args.duration, args.stationary, args.seed, rate)
    output.check_room(args.output, 2 * timeline.expected_count(args.duration))
    last = np.empty(0)
    for end in timeline.ends_for(output.VALUES_IN_PIECE):
        times = timeline.advance(end)[0].times
        joined = np.concatenate([last, rate.rescale(times) if rate else times])
        summary.add(np.diff(joined))
        last = joined[-1:]
        yield times, timeline.share_done
