"""Cases that make sense on the line of a scenario, each with the reaction that is expected."""
