"""Whether bytes are text, and in which encoding."""

import codecs
import re

_JUDGED_BYTES = 1024
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: None,
}


def find_encoding(head: bytes, wanted: str | None) -> str | None:
    """Return the encoding of a text that starts so; None for UTF-8. Refuse what is no text."""
    head = head[:_JUDGED_BYTES]
    marked = (name for mark, name in _MARKS.items() if head.startswith(mark))
    encoding = next(marked, wanted or _unmarked_utf16(head))
    if _is_binary(head.decode(encoding, "ignore").encode(errors="ignore") if encoding else head):
        raise ValueError("the file is not text, nor of a binary format that can be read")
    return encoding


def _unmarked_utf16(head: bytes) -> str | None:
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) / 4 > 10 * head[low::2].count(0):
            return encoding
    return None


def _is_binary(head: bytes) -> bool:
    """A text log may use a few control characters, even often. Binary data has all kinds."""
    controls = re.findall(rb"[\0-\x06\x0e-\x19]", head)
    lines = head.count(b"\n")
    are_many = len(controls) > max(len(head) / 20, lines)
    return head.count(0) > lines or (are_many and (len(set(controls)) > 3 or not lines))
