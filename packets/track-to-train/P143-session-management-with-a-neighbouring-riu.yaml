# The infill unit of signal C tells the train to call that of signal D, the next one along.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 1105 s
M_ACK: not required
NID_LRBG: 75/50
packets:
  - NID_PACKET: 143  # Session management with a neighbouring RIU
    Q_DIR: nominal
    Q_RIU: establish
    NID_C: 75
    NID_RIU: 85
    NID_RADIO: "0099975000085"
# hex: 180600006BE902580651E81C22580AA01332EA00010BFFE0
