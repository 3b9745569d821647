# The train has reported the single balise 185 together with the group before it (see T001). RBC 1
# tells it which way 185 faces.
kind: radio
version: "3.0"
NID_MESSAGE: 45  # Assignment of coordinate system
T_TRAIN: 260.4 s
M_ACK: not required
NID_LRBG: 75/185
Q_ORIENTATION: nominal
# hex: 2D028000196E02581730
