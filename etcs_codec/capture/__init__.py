"""Files in, one stream of records out."""
