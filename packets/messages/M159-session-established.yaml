# The on-board can operate the system version named in message 32, and regards the session as open.
---
# From 2.1: it lists its own versions.
kind: radio
version: "3.0"
NID_MESSAGE: 159  # Session established
T_TRAIN: 13 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 2  # Supported system versions
    M_VERSION: ["3.0", "2.3", "2.2", "2.1", "2.0", "1.1", "1.0"]
# hex: 9F04C00001450030F2C08096C0C8D121404480
---
# Up to 2.0, and still allowed in 2.1: it gives its phone numbers.
kind: radio
version: "2.0"
NID_MESSAGE: 159  # Session established
T_TRAIN: 13 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 3  # On-board phone numbers
    NID_RADIO: ["0099975501231", "0099975501232"]
# hex: 9F07400001450030F2C0C13420099975501231FFF0099975501232FFF0
