"""Independent jobs, and where they run: in the calling process, in local processes, or on a Dask cluster."""
