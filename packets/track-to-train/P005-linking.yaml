# Signal A announces the next three balise groups. Missing the one at signal B trips the train.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 12
NID_C: 75
NID_BG: 10
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 5  # Linking
    Q_DIR: nominal
    links:  # each distance counts from the group before
      - D_LINK: 1500 m
        NID_BG: 25
        Q_LINKORIENTATION: nominal
        Q_LINKREACTION: no reaction
        Q_LOCACC: 5 m
      - D_LINK: 500 m
        NID_BG: 30
        Q_LINKORIENTATION: nominal
        Q_LINKREACTION: no reaction
        Q_LOCACC: 5 m
      - D_LINK: 500 m
        NID_BG: 35
        Q_LINKORIENTATION: nominal
        Q_LINKREACTION: train trip
        Q_LOCACC: 1 m
# hex: B00206096005415049A177000CE14407D000F6140FA002380FFFC0
