# During the handover the running number has changed, and RBC 1 passes it on to RBC 2.
kind: handover
version: "2.1"
NID_NRBCMESSAGE: 208  # Train running number
NID_C: 75
NID_RBC: 1  # the sender
NID_ENGINE: 50123
border: {NID_C: 75, NID_BG: 300}
T_RBC: 7225 s
M_ACK: required
packets:
  - NID_PACKET: 5  # Train running number
    NID_OPERATIONAL: "8423"
# hex: D00584B0004030F2C4B04B0002C19120A0358423FFFF
