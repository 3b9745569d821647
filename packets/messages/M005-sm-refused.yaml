# The siding at Birch is not available, so RBC 1 turns down the request for a Supervised Manoeuvre.
kind: radio
version: "3.0"
NID_MESSAGE: 5  # SM refused
T_TRAIN: 410.5 s
M_ACK: not required
NID_LRBG: 75/168
T_TRAIN_REF: 410 s  # of the request, message 131
# hex: 0503800028168258150000140500
