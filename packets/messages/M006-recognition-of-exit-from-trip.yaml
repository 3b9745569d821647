# The train was tripped after passing group 185, and the driver has acknowledged that. RBC 1
# confirms that it has seen the change to Post Trip.
kind: radio
version: "3.0"
NID_MESSAGE: 6  # Recognition of exit from Trip
T_TRAIN: 230 s
M_ACK: not required
NID_LRBG: 75/185
# hex: 06028000167602581720
