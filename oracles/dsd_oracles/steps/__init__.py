"""Judges each step of a typing on its own, from any state that the checker's claims allow.

A statement deep in a large program is then tested as sharply as one alone, whether or not a run
gets there. `claims` lists the steps, `doubts` sketches the states in which one might go wrong,
`states` fills a sketch in, and `trial` takes the step. Only that last can give a violation.
"""
