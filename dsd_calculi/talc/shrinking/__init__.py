"""Steps that propose smaller cases. The engine keeps those that are valid and still fail."""
