"""Tests another implementation of DSD, which only says yes or no, or only gives bytecode."""
