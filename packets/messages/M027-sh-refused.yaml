# The signaller has not released the sidings at Birch, so RBC 1 turns down the request to shunt.
kind: radio
version: "3.0"
NID_MESSAGE: 27  # SH refused
T_TRAIN: 310.4 s
M_ACK: not required
NID_LRBG: 75/168
T_TRAIN_REF: 310 s  # of the request, message 130
# hex: 1B0380001E5002581500000F2300
