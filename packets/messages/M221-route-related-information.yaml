# RBC 2 offers the route from the border to the entry signal of Cedar. All distances count from the
# border group.
kind: handover
version: "2.1"
NID_NRBCMESSAGE: 221  # Route related information
NID_C: 75
NID_RBC: 2  # the sender
NID_ENGINE: 50123
border: {NID_C: 75, NID_BG: 300}
T_RBC: 5401.5 s
M_ACK: required
Q_RRIMACHANGE: created
Q_MATIMER: no
packets:
  - NID_PACKET: 15  # Level 2 movement authority
    Q_DIR: nominal
    V_EMA: 0 km/h
    T_EMA: infinite
    L_ENDSECTION: 4000 m  # to km 34.0
    D_DP: 100 m
    V_RELEASEDP: calculated on board
  - NID_PACKET: 21  # Gradient profile
    Q_DIR: nominal
    gradients:
      - {D_GRADIENT: 0 m, Q_GDIR: downhill, G_A: 2 ‰}
      - {D_GRADIENT: 2500 m, Q_GDIR: uphill, G_A: 0 ‰}
      - {D_GRADIENT: 1700 m, Q_GDIR: uphill, G_A: end of profile}
  - NID_PACKET: 27  # Static speed profile
    Q_DIR: nominal
    speeds:
      - {D_STATIC: 0 m, V_STATIC: 160 km/h, Q_FRONT: rear end}
      - {D_STATIC: 4200 m, V_STATIC: end of profile, Q_FRONT: rear end}
# hex: DD0CC4B0008030F2C4B04B00020F7DA83D02C203FF00FA020193F055033200000421389000D49FF1B40AC8000400048347F000
