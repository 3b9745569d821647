# The level 1 section is worked in Limited Supervision. The marker, sent with the mode profile,
# leaves it to the track (packet 180) to say when the lowest supervised speed is shown.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 13
NID_C: 75
NID_BG: 10
Q_LINK: linked
size: long
packets:
  - NID_PACKET: 12  # Level 1 movement authority
    Q_DIR: nominal
    V_MAIN: 120 km/h  # what the aspect allows; 0 km/h would trip the train
    V_EMA: 0 km/h
    T_EMA: infinite
    L_ENDSECTION: 2500 m  # to signal B
    D_DP: 100 m
    V_RELEASEDP: 20 km/h  # lets the train draw up to the balises of signal B
  - NID_PACKET: 80  # Mode profile
    Q_DIR: nominal
    areas:
      - D_MAMODE: 0 m
        M_MAMODE: Limited Supervision
        V_MAMODE: national value
        L_MAMODE: 2500 m
        L_ACKMAMODE: 0 m
        Q_MAMODE: no
  - NID_PACKET: 181  # Generic Limited Supervision marker
    Q_DIR: nominal
# hex: B0020689600543102FA6007FE0138840320428205540005FC4E2000002D500BFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC
