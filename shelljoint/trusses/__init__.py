"""From a frame program's export to the joints of a truss, their load cases and their verdicts."""
