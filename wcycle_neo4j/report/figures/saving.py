"""A figure as files."""

import base64
import os
from pathlib import Path
from typing import NamedTuple

from matplotlib import rc_context
from matplotlib.figure import Figure

DPI = 200


class SavedFigure(NamedTuple):
    png: Path
    svg: Path
    inches: tuple[float, float]

    def data_uri(self) -> str:
        """The picture for an `<img>`, so that a page needs no other file: the SVG, unless it is far larger."""
        vector = self.svg.stat().st_size <= 1.5 * self.png.stat().st_size
        kind, path = ("svg+xml", self.svg) if vector else ("png", self.png)
        return f"data:image/{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"


def save_figure(figure: Figure, folder: str | os.PathLike[str], stem: str) -> SavedFigure:
    """Write `<stem>.png` and `<stem>.svg` into `folder`. The same data give the same bytes."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    width, height = figure.get_size_inches()
    saved = SavedFigure(Path(folder, f"{stem}.png"), Path(folder, f"{stem}.svg"), (width, height))
    # These have no argument of their own. Without a salt, the ids in an SVG are random.
    with rc_context({"svg.hashsalt": stem, "svg.fonttype": "path", "svg.image_inline": True}):
        figure.savefig(saved.png, dpi=DPI)
        # The layout is now settled, and solving it again would take as long as drawing.
        figure.set_layout_engine("none")
        figure.savefig(saved.svg, dpi=DPI, metadata={"Date": None, "Creator": None})
    return saved
