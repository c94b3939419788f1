"""Building the book, writing the notebooks, and the style of their figures."""
