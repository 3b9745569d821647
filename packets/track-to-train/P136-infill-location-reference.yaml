# Signal B has cleared. The infill balises a kilometre before it repeat its authority, so that the
# train need not slow down.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 12
NID_C: 75
NID_BG: 25
Q_LINK: linked
size: long
packets:
  - NID_PACKET: 136  # Infill location reference
    Q_DIR: nominal
    NID_BG: 35  # the packets after this one count from signal B
  - NID_PACKET: 12  # Level 1 movement authority
    Q_DIR: nominal
    V_MAIN: 120 km/h
    V_EMA: 0 km/h
    T_EMA: infinite
    L_ENDSECTION: 2500 m  # to signal C
    D_DP: 100 m
    V_RELEASEDP: 20 km/h
  - NID_PACKET: 21  # Gradient profile
    Q_DIR: nominal
    gradients:
      - {D_GRADIENT: 0 m, Q_GDIR: downhill, G_A: 3 ‰}
      - {D_GRADIENT: 1000 m, Q_GDIR: uphill, G_A: 0 ‰}
      - {D_GRADIENT: 1700 m, Q_GDIR: uphill, G_A: end of profile}
  - NID_PACKET: 27  # Static speed profile
    Q_DIR: nominal
    speeds:
      - {D_STATIC: 0 m, V_STATIC: 120 km/h, Q_FRONT: rear end}
      - {D_STATIC: 2700 m, V_STATIC: end of profile, Q_FRONT: rear end}
# hex: B0020609600CE2101300230C40BE9801FF804E2100C8102A8199000003103E88006A4FF8DA0564000180022A33F81FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC
