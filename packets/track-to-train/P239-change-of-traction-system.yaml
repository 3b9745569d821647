# On a line of version 1.1, the change to 1.5 kV DC at km 40.0 is given twice: in packet 39 for
# older trains, and in this packet for newer ones.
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
  - NID_PACKET: 239  # Change of traction system
    Q_DIR: nominal
    D_TRACTION: 2000 m  # at least 17 s ahead at line speed
    M_VOLTAGE: DC 1.5 kV
    NID_CTRACTION: 101
# hex: 91027F8960BE49D01821F401BBD01B21F41065FFFFFFFFFFFFFFC0
