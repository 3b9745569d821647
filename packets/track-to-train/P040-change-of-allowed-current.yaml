# The substation that feeds the line beyond km 36.0 is weak, so a train may draw only 300 A there.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 340
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 40  # Change of allowed current
    Q_DIR: nominal
    D_CURRENT: 2000 m
    M_CURRENT: 300 A
# hex: B0027F8960AA4A101921F401EFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
