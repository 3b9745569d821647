# Group 120 ties the odometer to the kilometre posts, so that the driver can tell the signaller
# where the train is.
---
# From 2.0.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 120
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 79  # Geographical position
    Q_DIR: nominal
    references:
      - NID_BG: 120
        D_POSOFF: 0 m
        Q_MPOSITION: same  # the kilometres rise in the group's nominal direction
        M_POSITION: 12 km
# hex: B0027F89603C53D02AA01E0000400BB801FFFFFFFFFFFFFFFFFFC0
---
# 1.0 and 1.1: M_POSITION has 20 bits in place of 24, and so ends at km 1048.
kind: balise
M_VERSION: "1.1"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 120
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 79  # Geographical position
    Q_DIR: nominal
    references:
      - NID_BG: 120
        D_POSOFF: 0 m
        Q_MPOSITION: same  # the kilometres rise in the group's nominal direction
        M_POSITION: 12 km
# hex: 91027F89603C53D028A01E000040BB801FFFFFFFFFFFFFFFFFFFC0
