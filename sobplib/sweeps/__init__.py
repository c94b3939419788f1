"""Many points at once: ``sources`` and ``recipe`` say what to run, ``worker`` runs one, ``folder`` keeps it."""
