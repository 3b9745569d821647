# Group 145 gives only the track kilometre. Nothing safety-related is lost if one of its balises is
# missed, so that shall not brake the train.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 145
Q_LINK: unlinked
size: short
packets:
  - NID_PACKET: 145  # Inhibition of the group consistency reaction
    Q_DIR: both
  - NID_PACKET: 79  # Geographical position
    Q_DIR: nominal
    references:
      - {NID_BG: 145, D_POSOFF: 0 m, Q_MPOSITION: same, M_POSITION: 14.5 km}
# hex: B0027F896048A4600BA7A05540488000801C5203FFFFFFFFFFFFC0
