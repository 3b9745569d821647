"""Eurobalise coding. Clauses are those of SUBSET-036 4.0.0; the API is in `etcs_codec.airgap`.

A telegram is one integer whose bit i is the specification's b(i), and so also a polynomial over
GF(2). Its "digits" are the same bits as ASCII zeros and ones, in the order of transmission.
"""
