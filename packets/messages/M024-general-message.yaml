# RBC 1 has packets to send but no new authority: here, 80 km/h past track works at km 19.4. With no
# packets at all, this message merely shows that the radio link is alive.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 58 s
M_ACK: required
NID_LRBG: 75/165
packets:
  - NID_PACKET: 65  # Temporary speed restriction
    Q_DIR: nominal
    NID_TSR: 130
    D_TSR: 2900 m
    L_TSR: 200 m
    Q_FRONT: rear end
    V_TSR: 80 km/h
# hex: 1804C00005AA225814A82811D8216A80320400
