"""Circuit-switched Euroradio: HDLC, T.70 and X.224 class 2 (SUBSET-037-1 6.3).

`hdlc`, `t70` and `x224` hold the layouts. A recording goes through `deframing`, `window` and
`transport`, which `passive` joins. `sending` writes the frames of a call.
"""
