# The `wcycle` command. Built from the project's root: see compose.yaml.
FROM python:3.12-slim

COPY pyproject.toml README.md /source/
COPY cypher /source/cypher
COPY wcycle_neo4j /source/wcycle_neo4j
RUN pip install --no-cache-dir /source \
    && rm -r /source \
    && useradd --create-home wcycle \
    && install --directory --owner wcycle /home/wcycle/.cache

USER wcycle
ENV NUMBA_CACHE_DIR=/home/wcycle/.cache/numba
WORKDIR /data
ENTRYPOINT ["wcycle"]
CMD ["--help"]
