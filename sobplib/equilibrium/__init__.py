"""The thermal cloud at rest, and the equation of state of the whole gas."""
