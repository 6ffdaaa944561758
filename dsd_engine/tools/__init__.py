"""The bridge to a checker, compiler or machine that is another process."""
