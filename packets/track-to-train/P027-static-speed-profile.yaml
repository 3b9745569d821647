# From signal A: 80 km/h over the points, then 120 km/h. Trains that can take curves faster may do
# 130 km/h, and freight trains braked in G are held to 90 km/h.
---
# From 2.0.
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
  - NID_PACKET: 27  # Static speed profile
    Q_DIR: nominal
    speeds:  # each distance counts from the entry before
      - {D_STATIC: 0 m, V_STATIC: 80 km/h, Q_FRONT: rear end}  # until the tail is off the points
      - D_STATIC: 400 m
        V_STATIC: 120 km/h
        Q_FRONT: rear end
        categories:
          - {Q_DIFF: cant deficiency, NC_CDDIFF: 150 mm, V_DIFF: 130 km/h}
          - {Q_DIFF: replaces, NC_DIFF: freight train in G, V_DIFF: 90 km/h}
      - {D_STATIC: 2300 m, V_STATIC: end of profile, Q_FRONT: rear end}  # km 3.7
# hex: B0020609600546D04620000800203206020CD224847E7F03FFFFC0
---
# 1.0 and 1.1: no Q_DIFF, as cant deficiencies and train types share one list.
kind: balise
M_VERSION: "1.1"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 12
NID_C: 75
NID_BG: 10
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 27  # Static speed profile
    Q_DIR: nominal
    speeds:  # each distance counts from the entry before
      - {D_STATIC: 0 m, V_STATIC: 80 km/h, Q_FRONT: rear end}  # until the tail is off the points
      - D_STATIC: 400 m
        V_STATIC: 120 km/h
        Q_FRONT: rear end
        categories:
          - {NC_DIFF: cant deficiency 150 mm, V_DIFF: 130 km/h}
          - {NC_DIFF: freight train in G, V_DIFF: 90 km/h}
      - {D_STATIC: 2300 m, V_STATIC: end of profile, Q_FRONT: rear end}  # km 3.7
# hex: 91020609600546D044200008002032060243544847E7F03FFFFFC0
