"""Where jobs run: threads or Dask, with a progress bar."""
