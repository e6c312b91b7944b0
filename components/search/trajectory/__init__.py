"""The parts of searches that change one solution: moves, kicks, ruin and acceptance."""
