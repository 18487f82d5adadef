"""The columns of a trace of requests to a language model, found by their names."""

import re
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from fgm._support.types import Integers
from fgm._surrogates.traces.cells import numbers_in

# The tokens that one block id stands for in Mooncake's traces, and by default in the load testers.
USUAL_BLOCK = 512

_AMOUNT = r"(?:tokens?|length|len|tokencount|tokenlength)"
_COUNT = r"(?:num|n|usage)?"
# They are matched against a name's lower-case letters.
_NAMES = {
    "input_length": rf"isl|tokensin|{_COUNT}(?:input|in|prompt|context|request|prefill){_AMOUNT}",
    "output_length": (
        rf"osl|tokensout|{_COUNT}(?:output|out|completion|generated|response|decode){_AMOUNT}"
    ),
    "hash_ids": r"hashids|blockids|blockhashes|prefixids",
    "session_id": r"(?:session|conversation|conv|dialog|dialogue)(?:id)?",
}


def columns_for(field: str, names: Iterable[str]) -> list[str]:
    """The columns that may hold a field of the Mooncake layout. Its own name settles it."""
    names = list(names)
    if field in names:
        return [field]
    pattern = _NAMES[field]
    return [name for name in names if re.fullmatch(pattern, re.sub("[^a-z]", "", name.lower()))]


def length_column(field: str, names: Iterable[str], needed_by: str) -> str:
    """The one column that holds "input_length" or "output_length"."""
    names = list(names)
    found = columns_for(field, names)
    if len(found) == 1:
        return found[0]
    if found:
        problem = f"{found[0]!r} and {found[1]!r} could both be that"
    elif names:
        problem = f"the model carries only {', '.join(map(repr, names))}"
    else:
        problem = "the model carries no column"
    raise ValueError(
        f"{needed_by} needs each request's {field.replace('_', ' ')} in tokens, but {problem}; "
        f'fit the log with carry={{"COLUMN": "{field}"}}'
    )


def token_counts(name: str, cells: NDArray[np.generic]) -> Integers:
    counts = numbers_in(cells)
    if counts is None:
        raise ValueError(f"the column {name!r} must count tokens, but does not hold numbers")
    # GuideLLM keeps them in 32 bits, and no model takes nearly so many.
    is_count = (counts >= 0) & (counts < 2**31) & (counts == np.floor(counts))
    if not is_count.all():
        raise ValueError(
            f"the column {name!r} must count tokens, but holds {cells[~is_count].tolist()[0]!r}; "
            "mend or remove such rows before the fit"
        )
    return counts.astype(np.int64)


def block_counts(lengths: Integers, block: int) -> Integers:
    """The last block of a prompt may be partly filled."""
    return -(-lengths // block)


def find_block(lengths: Integers, id_counts: Integers) -> int | None:
    """The tokens in a block, if one size gives nine rows in ten their number of ids.

    Some traces have no id for a last block that is partly filled.
    """
    has_ids = id_counts > 0
    lengths = lengths[has_ids]
    id_counts = id_counts[has_ids]
    if not lengths.size:
        return None
    estimate = max(round(float((lengths / id_counts)[np.argmax(id_counts)])), 1)
    powers_of_two = [1 << power for power in range(16)]
    candidates = [USUAL_BLOCK, *powers_of_two, estimate, *range(estimate + 1, 2 * estimate)[:256]]

    def share_explained(block: int) -> float:
        with_last = np.mean(id_counts == block_counts(lengths, block))
        without_last = np.mean(id_counts == lengths // block)
        return float(max(with_last, without_last))

    block = max(candidates, key=share_explained)
    return block if share_explained(block) >= 0.9 else None
