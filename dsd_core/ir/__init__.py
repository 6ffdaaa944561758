"""The stackless intermediate representation: BC2IR, its checker and its interpreter."""
