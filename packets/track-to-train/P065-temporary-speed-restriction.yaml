# Track works from km 4.8 to 5.1 need 60 km/h. A temporary balise group is laid at km 3.3, far
# enough ahead for braking.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 33
Q_LINK: unlinked
size: short
packets:
  - NID_PACKET: 65  # Temporary speed restriction
    Q_DIR: nominal
    NID_TSR: 12  # 0 to 126 outside an RBC; packet 66 revokes it by this number
    D_TSR: 1500 m
    L_TSR: 300 m
    Q_FRONT: rear end
    V_TSR: 60 km/h
# hex: B0027F896010905023A181770096067FFFFFFFFFFFFFFFFFFFFFC0
