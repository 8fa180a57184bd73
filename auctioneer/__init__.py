"""The economics of Walras: questions in, answers out. No I/O, no clock, no web and no database."""
