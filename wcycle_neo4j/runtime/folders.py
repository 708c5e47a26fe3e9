"""Where the local server's data, the downloads and the compiled kernels live."""

import os
from pathlib import Path

_APPLICATION = "wcycle-neo4j"


def default_home() -> Path:
    if named := os.environ.get("WCYCLE_HOME"):
        return Path(named)
    import platformdirs

    # On Windows the cache lies inside the data folder; deleting a home should not take it along.
    return platformdirs.user_data_path(_APPLICATION, appauthor=False) / "server"


def default_cache() -> Path:
    if named := os.environ.get("WCYCLE_CACHE"):
        return Path(named).expanduser().resolve()
    import platformdirs

    return platformdirs.user_cache_path(_APPLICATION, appauthor=False)
