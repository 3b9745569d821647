# From signal A the line is level, climbs at 8 ‰, then falls gently towards signal B.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 12
NID_C: 75
NID_BG: 10
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 21  # Gradient profile
    Q_DIR: nominal
    gradients:  # each distance counts from the entry before
      - {D_GRADIENT: 0 m, Q_GDIR: uphill, G_A: 0 ‰}
      - {D_GRADIENT: 600 m, Q_GDIR: uphill, G_A: 8 ‰}  # km 1.6
      - {D_GRADIENT: 1200 m, Q_GDIR: downhill, G_A: 3 ‰}  # km 2.8
      - {D_GRADIENT: 900 m, Q_GDIR: downhill, G_A: end of profile}  # km 3.7, past the danger point
# hex: B0020609600545503F2000200304B1080960030708FFFFFFFFFFC0
