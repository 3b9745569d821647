"""Test generation and fuzzing: strategies, test sets, mutators and campaigns."""
