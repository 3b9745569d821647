# No route can be set out of Birch, so the train leaves in Staff Responsible. It may pass these
# three balise groups; any other trips it.
kind: radio
version: "3.0"
NID_MESSAGE: 2  # SR authorisation
T_TRAIN: 60.5 s
M_ACK: required
NID_LRBG: 75/165
D_SR: 3500 m
packets:
  - NID_PACKET: 63  # Balise groups of the Staff Responsible authority
    Q_DIR: nominal
    groups:
      - NID_BG: 168
      - NID_BG: 170  # at the exit signal
      - NID_BG: 185
# hex: 0205400005E8A25814A8DAC3F40923015002A805C8
