# At the exit from Alder yard, a train is told which system version to operate on the line.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 5
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 2  # System version order
    Q_DIR: nominal
    M_VERSION: "3.0"
# hex: B0027F896002C0900F30FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
