# Signal B has cleared while a train is braking for it. The loop in front of the signal passes on
# the new authority at once.
kind: loop
M_VERSION: "3.0"
NID_C: 75
NID_LOOP: 35
packets:
  - NID_PACKET: 136  # Infill location reference
    Q_DIR: nominal
    NID_BG: 35  # the distances below count from signal B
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
# hex: B0896011C42026004618817D3003FF009C42019020550332000006207D1000D49FF1B40AC8000300045467F03FFF
