"""Programs that use the thesis's proposed extensions. Their switches are on `Choices`."""
