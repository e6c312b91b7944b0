"""Solutions of several named parts, each with an encoding of its own."""
