# RBC 1 confirms that it has the train data entered at Birch.
kind: radio
version: "3.0"
NID_MESSAGE: 8  # Acknowledgement of train data
T_TRAIN: 48.4 s
M_ACK: not required
NID_LRBG: 75/165
T_TRAIN_REF: 48 s  # of message 129
# hex: 0803800004BA025814A000025800
