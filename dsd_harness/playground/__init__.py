"""The editor page behind `dsd playground`, its server, and the workers that answer it."""
