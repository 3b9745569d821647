# etcs fuzz rbc --campaign fuzz/campaigns/rbc-in-process.yaml
# The names are those of the options. Paths count from the folder in which you run the command.
python: fuzz/targets/faulty_rbcs.py:FailsInHandover
state: [authority, handover]
seed: 1
stop-after: 1
