# Signal D announces the transition at km 10.0: to level 2 for the trains that can, while the others
# stay in level 1.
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
  - NID_PACKET: 41  # Level transition order
    Q_DIR: nominal
    D_LEVELTR: 1500 m
    levels:  # the preferred one first
      - {M_LEVELTR: Level 2, L_ACKLEVELTR: 200 m}
      - {M_LEVELTR: Level 1, L_ACKLEVELTR: 0 m}
# hex: B0020609602ACA5028A177180C80A0001FFFFFFFFFFFFFFFFFFFC0
