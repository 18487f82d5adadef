"""Writes formulas as MathML, which a browser shows with no script and no network."""

import re

from docutils import nodes
from latex2mathml.converter import convert

# The character for a prime is small and raised already, and nearly vanishes as a superscript.
_RAISED_PRIME = re.compile(r"<msup>(<mi>[^<]+</mi><m[io]>&#x02032;</m[io]>)</msup>")


def _write(translator, node):
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    formula = convert(node.astext(), display=display)
    translator.body.append(_RAISED_PRIME.sub(r"\1", formula))
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (_write, None), (_write, None))
    return {"parallel_read_safe": True}
