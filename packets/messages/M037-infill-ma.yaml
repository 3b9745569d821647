# Signal C has cleared. Its radio infill unit sends the new authority to the approaching level 1
# train.
kind: radio
version: "3.0"
NID_MESSAGE: 37  # Infill MA
T_TRAIN: 1102 s
M_ACK: not required
NID_LRBG: 75/50
packets:
  - NID_PACKET: 136  # Infill location reference
    Q_DIR: nominal
    NID_BG: 60  # the distances below count from signal C
  - NID_PACKET: 12  # Level 1 movement authority
    Q_DIR: nominal
    V_MAIN: 120 km/h
    V_EMA: 0 km/h
    T_EMA: infinite
    L_ENDSECTION: 2500 m  # to signal D
    D_DP: 100 m
    V_RELEASEDP: 20 km/h
  - NID_PACKET: 21  # Gradient profile
    Q_DIR: nominal
    gradients:
      - {D_GRADIENT: 0 m, Q_GDIR: uphill, G_A: 0 ‰}
      - {D_GRADIENT: 2700 m, Q_GDIR: uphill, G_A: end of profile}
  - NID_PACKET: 27  # Static speed profile
    Q_DIR: nominal
    speeds:
      - {D_STATIC: 0 m, V_STATIC: 120 km/h, Q_FRONT: rear end}
      - {D_STATIC: 2700 m, V_STATIC: end of profile, Q_FRONT: rear end}
# hex: 250BC0006B9E025806510809801E06205F4C00FFC0271080640815409C800080045467FC6D02B20000C0011519FC00
