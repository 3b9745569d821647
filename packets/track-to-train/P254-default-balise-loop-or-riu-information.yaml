# The cable from the encoder of signal B is cut, and its balise falls back on the telegram stored in
# it. That trips a level 1 train and shows that the track equipment is at fault.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 0
NID_C: 75
NID_BG: 35
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 254  # Default balise, loop or RIU information
    Q_DIR: both
  - NID_PACKET: 12  # Level 1 movement authority
    Q_DIR: nominal
    V_MAIN: trip order
    V_EMA: 0 km/h
    T_EMA: infinite
    L_ENDSECTION: 0 m
# hex: B00200096011FFA00B8620494000FFC000003FFFFFFFFFFFFFFFC0
