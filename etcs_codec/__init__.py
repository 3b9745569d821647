"""Decode, encode and check the ETCS air gap."""
