# RBC 2 wants to take back the last 2 km of the route that it offered, and asks whether the train
# can still stop in time. The answer is message 206.
kind: handover
version: "2.1"
NID_NRBCMESSAGE: 224  # Request for RRI confirmation
NID_C: 75
NID_RBC: 2  # the sender
NID_ENGINE: 50123
border: {NID_C: 75, NID_BG: 300}
T_RBC: 5440 s
M_ACK: required
packets:
  - NID_PACKET: 15  # Level 2 movement authority
    Q_DIR: nominal
    V_EMA: 0 km/h
    T_EMA: infinite
    L_ENDSECTION: 2000 m  # to km 32.0
    D_DP: 100 m
    V_RELEASEDP: calculated on board
# hex: E006C4B0008030F2C4B04B0002134021E816101FF803E8100C9F80
