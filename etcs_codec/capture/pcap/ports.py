"""The UDP convention of the etcs-wireshark plugin: one message a datagram, its kind by the port."""

TRAIN_PORT = 50010
PORTS = {"loop": 50020, "balise": 50030, "radio": 50040, "handover": 50050}  # the last is ours

FRMCS_PORT = 7913  # of TCP, on which ETCS goes in TLS (SUBSET-037-3 6.3.4.1.2)
