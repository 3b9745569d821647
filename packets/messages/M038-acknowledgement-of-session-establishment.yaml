# RBC 1 answers message 159, which completes the opening of the session. No other message to a train
# lacks NID_LRBG.
kind: radio
version: "3.0"
NID_MESSAGE: 38  # Acknowledgement of session establishment
T_TRAIN: 13.4 s
M_ACK: not required
# hex: 2601C000014F00
