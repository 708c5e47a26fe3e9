"""What all work runs on: kernels, threads and Dask, randomness, memory, progress, folders and downloads."""
