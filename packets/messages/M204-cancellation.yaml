# The signaller has taken back the route to the border, so RBC 1 calls off the handover.
kind: handover
version: "2.1"
NID_NRBCMESSAGE: 204  # Cancellation
NID_C: 75
NID_RBC: 1  # the sender
NID_ENGINE: 50123
border: {NID_C: 75, NID_BG: 300}
T_RBC: 7230 s
M_ACK: required
# hex: CC0404B0004030F2C4B04B0002C20E20
