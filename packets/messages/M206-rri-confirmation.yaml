# RBC 1 reports that the train can stop within the shorter authority that RBC 2 has asked for.
kind: handover
version: "2.1"
NID_NRBCMESSAGE: 206  # RRI confirmation
NID_C: 75
NID_RBC: 1  # the sender
NID_ENGINE: 50123
border: {NID_C: 75, NID_BG: 300}
T_RBC: 7242 s
M_ACK: required
T_RBCCONF: 5440 s  # of the request, message 224
Q_RRICONFSTATUS: confirmed
# hex: CE0504B0004030F2C4B04B0002C33A200109A010
