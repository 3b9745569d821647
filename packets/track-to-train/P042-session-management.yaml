# Three kilometres before level 2, the train is told to call RBC 1 over GSM-R.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 70
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 42  # Session management
    Q_DIR: nominal
    Q_RBC: establish
    NID_C: 75
    NID_RBC: 1
    NID_RADIO: "0099975000001"  # quoted, so that other YAML readers keep the zeros
    Q_SLEEPSESSION: ignore
# hex: B0027F8960234A9038C4B000402665D4000007FFDFFFFFFFFFFFC0
