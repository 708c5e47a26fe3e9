"""What a forked command finds ready: the libraries, set up as at their first use, and nothing of our package."""
# ruff: noqa: F401

import gc

import matplotlib.figure
import neo4j
import networkx
import numba
import pandas
import psutil
import pyarrow.compute
import pyarrow.csv
import pydantic
import rich.progress
import scipy.linalg
import scipy.special
import typer

numba.njit(lambda: 0)()
pydantic.TypeAdapter(int)
# Else each child's collector copies every page of these.
gc.freeze()
