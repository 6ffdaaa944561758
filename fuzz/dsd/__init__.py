"""DSD as the engine sees it: its properties, and how its cases are stored and shown."""
