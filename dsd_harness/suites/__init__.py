"""What is behind the pytest plug-in, and behind `dsd_harness.testing`."""
