# Signal D shows that the track is clear up to the level 2 border. The train passes this on to the
# RBC in its request for an authority (see T009).
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 12
NID_C: 75
NID_BG: 85
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 90  # Track ahead free up to the level 2 transition
    Q_DIR: nominal
    NID_BG: 100  # the group at the border
# hex: B0020609602AD690130064FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
