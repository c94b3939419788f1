"""Many points at once: ``sources`` and ``points`` say what to run, ``worker`` runs one, ``folder`` keeps it."""
