"""An evaluation's tables as figures and a page, and a network as a picture."""
