"""One judge a property: a toolchain and a case go in, a verdict comes out."""
