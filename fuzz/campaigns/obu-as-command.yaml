# etcs fuzz obu --campaign fuzz/campaigns/obu-as-command.yaml
command: python fuzz/targets/serve.py fuzz/targets/faulty_obus.py:TakesSpareValue
time: 300
stop-after: 1
