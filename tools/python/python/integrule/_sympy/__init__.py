"""Carries SymPy expressions to the engine and back. Only this package imports SymPy.

Symbols cross under made-up names, so no text of the user's is ever read.
"""
