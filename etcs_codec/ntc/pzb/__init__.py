"""PZB 90. Comments cite these documents of Deutsche Bahn:

Ril    Richtlinie 483.0113, operating PZB 90
Run    14-34-014, the test cases of a confirmation run
LH     ETCS Teil-LH 4 Anhang 3, the requirements for an STM
"""
