"""Messages made from the schemas: one walk, steered by chance, by coverage or by Hypothesis."""
