# Three kilometres before level 2, the train is told to call RBC 1. In this variant the RBC is
# reached by FRMCS alone, so there is no phone number (compare packet 42).
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 70
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 32  # Session management, FRMCS only
    Q_DIR: nominal
    Q_RBC: establish
    NID_C: 75
    NID_RBC: 1
    Q_SLEEPSESSION: ignore
# hex: B0027F896023481018C4B0005FFFFFFFFFFFFFFFFFFFFFFFFFFFC0
