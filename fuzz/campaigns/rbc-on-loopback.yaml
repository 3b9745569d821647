# First: python fuzz/targets/serve.py fuzz/targets/faulty_rbcs.py:TrustsLPacket --port 7911
# Then:  etcs fuzz rbc --campaign fuzz/campaigns/rbc-on-loopback.yaml
connect: 127.0.0.1:7911
bare: true
settle: 0.01
rate: 100
time: 600
stop-after: 1
