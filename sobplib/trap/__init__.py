"""The trap with its potential, its units, and the atoms that it can hold."""
