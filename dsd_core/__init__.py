"""The DSD language: one folder a stage. Internal; `dsd_harness` is the public API."""
