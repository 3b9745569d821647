"""The ETCS language as schemas. Clauses are those of SUBSET-026 4.0.0 unless they name another."""
