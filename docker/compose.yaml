# Neo4j with GDS, and wcycle beside it. With NEO4J_PASSWORD in the environment:
#   docker compose -f docker/compose.yaml run --rm wcycle run --sample
name: wcycle

services:
  neo4j:
    image: neo4j:5.26-community
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?set it to a password of at least 8 characters, without a slash}
      NEO4J_PLUGINS: '["graph-data-science"]'
      NEO4J_dbms_security_procedures_unrestricted: gds.*
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_server_memory_heap_max__size: ${WCYCLE_HEAP:-2g}
      NEO4J_server_memory_pagecache_size: ${WCYCLE_PAGE_CACHE:-1g}
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - database:/data
    healthcheck:
      # HTTP comes up last and needs no password.
      test: [CMD, wget, --quiet, --output-document=/dev/null, "http://127.0.0.1:7474"]
      interval: 3s
      retries: 20
      start_period: 3m

  wcycle:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    # A command, not a daemon: `up` starts only the database.
    profiles: [tool]
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${NEO4J_PASSWORD}
    volumes:
      - ${WCYCLE_FILES:-..}:/data:ro
      - kernels:/home/wcycle/.cache

volumes:
  database:
  kernels:
