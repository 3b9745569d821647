# An obstruction is reported near the tunnel. RBC 1 trips the train, wherever it is.
kind: radio
version: "3.0"
NID_MESSAGE: 16  # Unconditional emergency stop
T_TRAIN: 190 s
M_ACK: not required
NID_LRBG: 75/185
NID_EM: 2  # messages 147 and 18 refer to this number
# hex: 10028000128E02581724
