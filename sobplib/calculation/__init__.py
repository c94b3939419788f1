"""From parameters to results.

A `plan` chooses the method and its cutoffs, and `stages` works through the theory for one condensate. A `gas` has
one condensate or many, and gives the `rows` of the `table`. `calculation` hands all this to the user.
"""
