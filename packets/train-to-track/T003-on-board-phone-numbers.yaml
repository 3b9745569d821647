# As its session opens, an older on-board gives the phone numbers of its two radios.
kind: radio
version: "2.1"
NID_MESSAGE: 159  # Session established
T_TRAIN: 13 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 3  # On-board phone numbers
    NID_RADIO: ["0099975501231", "0099975501232"]
# hex: 9F07400001450030F2C0C13420099975501231FFF0099975501232FFF0
