# The second balise of group 140 has nothing to say: it is there to give the group a direction.
kind: balise
M_VERSION: "3.0"
N_PIG: 2nd
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 140
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 255  # End of information; added for you where it is left out
# hex: B0127F8960467FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
