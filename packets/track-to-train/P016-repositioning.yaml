# The encoder of a signal at Alder cannot tell which of two tracks the route takes, so it gives the
# shorter distance. Group 13, past the points, supplies the true one.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 13
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 16  # Repositioning
    Q_DIR: nominal
    L_SECTION: 2200 m  # what is left of the current section
# hex: B0027F896006C4101422263FFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
