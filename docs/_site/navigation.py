"""Makes the site's sidebar from the headings and lists of index.md, which stays plain Markdown."""

import re


def _add_sidebar(app, page, source):
    if page != "index":
        return
    for heading, section in re.findall(r"(?ms)^## (.+?)\n(.*?)(?=^## |\Z)", source[0]):
        pages = "\n".join(re.findall(r"(?m)^- \[.+?\]\((.+?)\.md\)", section))
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n{pages}\n```\n"


def setup(app):
    app.connect("source-read", _add_sidebar)
    return {"parallel_read_safe": True}
