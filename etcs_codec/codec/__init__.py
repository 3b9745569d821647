"""Decoding, encoding, version dispatch, validation and notation."""
