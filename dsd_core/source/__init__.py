"""The source level: its checker and its interpreter."""
