# RBC 1 confirms that it has the consist length of the engine at Birch.
kind: radio
version: "3.0"
NID_MESSAGE: 7  # Acknowledgement of safe consist length
T_TRAIN: 400.4 s
M_ACK: not required
NID_LRBG: 75/168
T_TRAIN_REF: 400 s  # of message 133
# hex: 07038000271A0258150000138800
