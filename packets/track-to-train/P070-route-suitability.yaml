# The line beyond km 40.0 has a smaller loading gauge, lighter track and another traction system. A
# train that does not suit it is stopped short of that point.
---
# 3.0: every permitted axle load category is listed.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 380
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 70  # Route suitability
    Q_DIR: nominal
    changes:
      - D_SUITABILITY: 2000 m
        Q_SUITABILITY: loading gauge
        M_LINEGAUGE: G1 + GA
      - D_SUITABILITY: 0 m  # at the same place
        Q_SUITABILITY: axle load
        M_LINEAXLELOADCAT: A + HS17 + B1 + B2 + C2
      - D_SUITABILITY: 0 m  # at the same place
        Q_SUITABILITY: traction system
        M_VOLTAGE: DC 1.5 kV
        NID_CTRACTION: 101
# hex: B0027F8960BE51903C20FA001880002003E00024197FFFFFFFFFC0
---
# 2.0 to 2.3: only the heaviest permitted category.
kind: balise
M_VERSION: "2.3"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 380
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 70  # Route suitability
    Q_DIR: nominal
    changes:
      - D_SUITABILITY: 2000 m
        Q_SUITABILITY: loading gauge
        M_LINEGAUGE: G1 + GA
      - D_SUITABILITY: 0 m  # at the same place
        Q_SUITABILITY: axle load
        M_AXLELOADCAT: C2
      - D_SUITABILITY: 0 m  # at the same place
        Q_SUITABILITY: traction system
        M_VOLTAGE: DC 1.5 kV
        NID_CTRACTION: 101
# hex: A3027F8960BE519037A0FA001880002100004832FFFFFFFFFFFFC0
---
# 1.0 and 1.1: tonnes, one traction code (borrowed from a real network), and no loading gauge.
kind: balise
M_VERSION: "1.1"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 380
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 70  # Route suitability
    Q_DIR: nominal
    changes:
      - D_SUITABILITY: 2000 m
        Q_SUITABILITY: axle load
        M_AXLELOAD: 20 t
      - D_SUITABILITY: 0 m  # at the same place
        Q_SUITABILITY: traction system
        M_TRACTION: DC 1.5 kV, Netherlands
# hex: 91027F8960BE51902820FA0A80800081BFFFFFFFFFFFFFFFFFFFC0
