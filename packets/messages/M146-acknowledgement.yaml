# The train confirms that it has received the authority out of Birch, which asked for an
# acknowledgement.
kind: radio
version: "3.0"
NID_MESSAGE: 146  # Acknowledgement
T_TRAIN: 61 s
NID_ENGINE: 50123
T_TRAIN_REF: 60.5 s  # of message 3
# hex: 9203800005F50030F2C00005E880
