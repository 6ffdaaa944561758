"""The thesis's proposed extensions, as parts that take the place of the default ones."""
