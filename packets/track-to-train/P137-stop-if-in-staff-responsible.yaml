# Signal B shows stop. A train in Staff Responsible that passes it without an override is tripped.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 1
NID_C: 75
NID_BG: 35
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 137  # Stop if in Staff Responsible
    Q_DIR: nominal
    Q_SRSTOP: stop
# hex: B00200896011E2500C3FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
