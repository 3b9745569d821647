# A train that leaves the sidings at Birch may have been started in the wrong level. It changes to
# level 2 unless it is already in one of the levels listed.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 168
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 46  # Conditional level transition order
    Q_DIR: nominal
    levels:  # the preferred one first
      - M_LEVELTR: Level 2
      - M_LEVELTR: Level 1
# hex: B0027F8960544B901130AFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
