"""An evaluation's tables as figures and a page."""
