"""What is stored on board. Anyone may read a part, but only its own methods change it."""
