"""Writes formulas as MathML, which a browser shows with no script and no network."""

from docutils import nodes
from latex2mathml.converter import convert


def _write(translator, node):
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    translator.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (_write, None), (_write, None))
    return {"parallel_read_safe": True}
