"""Which encoding a user's text is in."""

from collections.abc import Sequence

import chardet

_UNICODE = (
    "ascii",
    "utf-8",
    "utf-8-sig",
    "utf-16",
    "utf-16-le",
    "utf-16-be",
    "utf-32",
    "utf-32-le",
    "utf-32-be",
)
# Among all that chardet knows, a short list is misjudged more often. Those of DOS are left out, since they
# would make a letter of Windows' no-break space, and so change a header or a role.
_CODE_PAGES = (
    *(f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949)),
    *("iso8859-2", "iso8859-7", "mac-roman", "gb18030", "big5hkscs"),
)


def encoding_of(sample: bytes, most_bytes: int, code_pages: Sequence[str] = _CODE_PAGES) -> str:
    """Python's name for it: a form of Unicode, which begins with `utf`, or one of the code pages."""
    candidates = (*_UNICODE, *code_pages)
    found = chardet.detect(sample, max_bytes=most_bytes, include_encodings=candidates, compat_names=False)
    return "utf-8" if found["encoding"] in (None, "ascii") else str(found["encoding"])
