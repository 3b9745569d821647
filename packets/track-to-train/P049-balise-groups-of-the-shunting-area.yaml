# RBC 1 allows shunting at Birch over two balise groups. Passing any other group trips the engine.
kind: radio
version: "3.0"
NID_MESSAGE: 28  # SH authorised
T_TRAIN: 310.4 s
M_ACK: required
NID_LRBG: 75/168
T_TRAIN_REF: 310 s  # of the request, message 130
packets:
  - NID_PACKET: 49  # Balise groups of the shunting area
    Q_DIR: both
    groups:
      - NID_BG: 165
      - NID_BG: 168
# hex: 1C0540001E5022581500000F2306300E8402940540
