# RBC 2 answers message 156 from the train at Cedar, and the session is over. This message must not
# ask for an acknowledgement.
kind: radio
version: "3.0"
NID_MESSAGE: 39  # Acknowledgement of session termination
T_TRAIN: 2402.4 s
M_ACK: not required
NID_LRBG: 75/350
# hex: 27028000EA9C02582BC0
