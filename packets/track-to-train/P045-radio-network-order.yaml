# Well before level 2, the train is told which radio network to register with, so that it is ready
# when the order to call the RBC comes.
---
# 3.0.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 50
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 45  # Radio network order
    Q_DIR: nominal
    Q_NETWORKTYPE: GSM-R
    NID_MN: "99975"
# hex: B0027F8960194B5018D332EBFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
---
# Up to 2.3: no network type. Version 2.3 has packet 245 for that.
kind: balise
M_VERSION: "2.3"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 50
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 45  # Radio network order
    Q_DIR: nominal
    NID_MN: "99975"
# hex: A3027F8960194B5017CCCBAFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
