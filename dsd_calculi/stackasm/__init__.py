"""The stack machine and while-language of Barthe, Rezk and Basu; see docs/stackasm.md."""
