"""`refresh_exports`: the night's last step."""

from pathlib import Path

from flows.printing import console
from flows.workers.steps import Say, Step, current_runner


def refresh_exports(folder: Path, say: Say) -> None:
    """The night is published by now, so a fault here costs only a warning."""

    def export(say: Say) -> None:
        from dashboards.exports.folder import write_exports
        from dashboards.published import read_published

        with read_published(folder) as published:
            if published.hotels:
                write_exports(published, folder / "exports", lambda done: say(f"exported {done}"))

    try:
        current_runner.get()(Step("export", "portfolio", export), say)
    except Exception as error:
        console.warn(f"The run is published, but exports/ is out of date: {error}")
