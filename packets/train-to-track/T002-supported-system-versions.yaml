# As its session opens, the on-board lists the system versions that it can operate.
kind: radio
version: "3.0"
NID_MESSAGE: 159  # Session established
T_TRAIN: 13 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 2  # Supported system versions
    M_VERSION: ["3.0", "2.3", "2.2", "2.1", "2.0", "1.1", "1.0"]
# hex: 9F04C00001450030F2C08096C0C8D121404480
