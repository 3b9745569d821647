# RBC 2 confirms that the pre-announcement has arrived and is consistent. Each RBC stamps by its own
# clock.
kind: handover
version: "2.1"
NID_NRBCMESSAGE: 205  # Acknowledgement
NID_C: 75
NID_RBC: 2  # the sender
NID_ENGINE: 50123
border: {NID_C: 75, NID_BG: 300}
T_RBC: 5400.2 s
M_ACK: not required
T_RBCACK: 7200 s  # of message 201
# hex: CD0504B0008030F2C4B04B00020F5D00015F9000
