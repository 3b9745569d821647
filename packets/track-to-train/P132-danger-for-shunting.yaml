# The shunting limit at Alder yard: an engine that passes it in Shunting is tripped.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 5
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 132  # Danger for shunting
    Q_DIR: nominal
    Q_ASPECT: stop
# hex: B0027F896002E1100C3FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
