# Signal A at Alder shows proceed. Its switchable balise gives a level 1 authority to signal B, with
# the gradients and speeds that the train needs in order to use it.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
M_DUP: no duplicate
M_MCOUNT: 12  # another value for each aspect, so that a change under the train is noticed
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
  - NID_PACKET: 21  # Gradient profile
    Q_DIR: nominal
    gradients:  # each distance counts from the entry before
      - {D_GRADIENT: 0 m, Q_GDIR: uphill, G_A: 0 ‰}
      - {D_GRADIENT: 600 m, Q_GDIR: uphill, G_A: 8 ‰}  # km 1.6
      - {D_GRADIENT: 1200 m, Q_GDIR: downhill, G_A: 3 ‰}  # km 2.8
      - {D_GRADIENT: 900 m, Q_GDIR: downhill, G_A: end of profile}  # km 3.7, past the danger point
  - NID_PACKET: 27  # Static speed profile
    Q_DIR: nominal
    speeds:  # each distance counts from the entry before
      - {D_STATIC: 0 m, V_STATIC: 80 km/h, Q_FRONT: rear end}  # until the tail is off the points
      - {D_STATIC: 400 m, V_STATIC: 120 km/h, Q_FRONT: rear end}
      - {D_STATIC: 2300 m, V_STATIC: end of profile, Q_FRONT: rear end}  # km 3.7
# hex: B0020609600543102FA6007FE013884032040AA07E4000400609621012C0060E11FE3681C900004001019030008FCFE07FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC
