# The level 1 section is worked in Limited Supervision, and a warning signal is at caution. Three
# seconds after passing it, the driver is shown the lowest speed supervised ahead.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 2
NID_C: 75
NID_BG: 25
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 180  # Lowest supervised speed display order
    Q_DIR: nominal
    Q_LSSMA: on
    T_LSSMA: 3 s
# hex: B0020109600CED101040FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
