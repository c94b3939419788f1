"""Files: the tables that users bring, the results that they keep, and the cache."""
