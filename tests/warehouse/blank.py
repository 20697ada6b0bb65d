"""Creating a warehouse's views takes two seconds, so the tests do it once and copy the file."""

import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest.mock import patch

from tests.warehouse.builders import settings_for
from warehouse.store import draft
from warehouse.store.swap import private_copy


def first_drafts_start_empty():
    return patch.object(draft, "private_copy", private_copy)


def first_drafts_start_with_views():
    return patch.object(draft, "private_copy", _private_copy_with_views)


@contextmanager
def _private_copy_with_views(*arguments):
    with private_copy(*arguments) as copy:
        if not copy.path.exists():
            copy.path.write_bytes(_blank_draft())
        yield copy


@cache
def _blank_draft():
    """A new warehouse's tables and views, before anything is published."""
    with (
        tempfile.TemporaryDirectory() as folder,
        first_drafts_start_empty(),
        draft.open_draft(Path(folder), settings_for("A")) as opened,
    ):
        opened.connection.execute("CHECKPOINT")
        return opened._copy.path.read_bytes()
