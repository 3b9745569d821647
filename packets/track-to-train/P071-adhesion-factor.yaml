# Fallen leaves make the rails slippery from km 14.5 to the entry signal of Birch, so the train is
# to reckon with longer braking distances.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 1280 s
M_ACK: required
NID_LRBG: 75/120
packets:
  - NID_PACKET: 71  # Adhesion factor
    Q_DIR: nominal
    D_ADHESION: 2500 m
    L_ADHESION: 1500 m
    M_ADHESION: slippery
# hex: 180440007D0022580F08E80E1138817700
