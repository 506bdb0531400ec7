"""The compiled inner loops. Importing any of them loads numba, so that waits until they are needed.

Each loop is compiled once for all models and cached on disk. It reaches a model's rates through
the address of a small function that is compiled for that model. The loops release the GIL and
return after a fixed amount of work, so that threads can share them and a user can interrupt them.
`stored` keeps those small functions on disk too, and `uncompiled` runs a loop as plain Python.
`paths` chooses among a sweep's loops, and `ways` between Python and the compiler for random runs.
"""
