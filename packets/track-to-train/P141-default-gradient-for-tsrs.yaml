# A train without a gradient profile still has to brake for the works at km 4.8 (see packet 65). It
# is to assume the steepest fall on the approach.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 33
Q_LINK: unlinked
size: short
packets:
  - NID_PACKET: 141  # Default gradient for TSRs
    Q_DIR: nominal
    Q_GDIR: downhill
    G_TSR: 3 ‰
# hex: B0027F896010A3501000FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
