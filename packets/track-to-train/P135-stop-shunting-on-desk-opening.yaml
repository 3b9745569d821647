# An engine in Passive Shunting is hauled out of Alder yard. When its desk is next opened, it is to
# come up in Stand By and not in Shunting.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 5
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 135  # Stop shunting on desk opening
    Q_DIR: nominal
# hex: B0027F896002E1D00BFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
