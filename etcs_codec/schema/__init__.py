"""The construct vocabulary and its compiler. Knows nothing of any packet."""
