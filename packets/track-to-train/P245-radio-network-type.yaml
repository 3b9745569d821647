# On a line of version 2.3, the train learns that both radio systems are available. Packet 45 has to
# come with it, to name the GSM-R network.
kind: balise
M_VERSION: "2.3"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 50
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 245  # Radio network type
    Q_DIR: nominal
    Q_NETWORKTYPE: FRMCS+GSM-R
  - NID_PACKET: 45  # Radio network order
    Q_DIR: nominal
    NID_MN: "99975"
# hex: A3027F8960197D500CA5A80BE665D7FFFFFFFFFFFFFFFFFFFFFFC0
