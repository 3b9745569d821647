"""What differs between two messages, or two sets of them."""
