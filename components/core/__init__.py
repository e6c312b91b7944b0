"""What all parts share: arrays, random numbers, the work clock, the working solution."""
