"""The condensate, its Bogoliubov modes, and the drive that excites one of them."""
