"""The bytecode level: the compiler and the stack machine."""
