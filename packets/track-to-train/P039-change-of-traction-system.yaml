# At km 40.0 the overhead line changes from 25 kV AC to 1.5 kV DC.
---
# From 2.0.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 380
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 39  # Change of traction system
    Q_DIR: nominal
    D_TRACTION: 2000 m  # at least 17 s ahead at line speed
    M_VOLTAGE: DC 1.5 kV
    NID_CTRACTION: 101
# hex: B0027F8960BE49D01B21F41065FFFFFFFFFFFFFFFFFFFFFFFFFFC0
---
# 1.0 and 1.1: one code for voltage and country. The example borrows that of a real network.
kind: balise
M_VERSION: "1.1"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 380
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 39  # Change of traction system
    Q_DIR: nominal
    D_TRACTION: 2000 m
    M_TRACTION: DC 1.5 kV, Netherlands
# hex: 91027F8960BE49D01821F401BFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
