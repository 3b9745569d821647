# On a line of version 1.1, newer trains are told what the line beyond km 40.0 can take, in the
# terms that packet 70 has in version 2.0.
kind: balise
M_VERSION: "1.1"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 380
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 207  # Route suitability
    Q_DIR: nominal
    changes:
      - D_SUITABILITY: 2000 m
        Q_SUITABILITY: loading gauge
        M_LINEGAUGE: G1 + GA
      - D_SUITABILITY: 0 m  # at the same place
        Q_SUITABILITY: axle load
        M_AXLELOADCAT: C2  # the heaviest permitted
      - D_SUITABILITY: 0 m  # at the same place
        Q_SUITABILITY: traction system
        M_VOLTAGE: DC 1.5 kV
        NID_CTRACTION: 101
# hex: 91027F8960BE73D037A0FA001880002100004832FFFFFFFFFFFFC0
