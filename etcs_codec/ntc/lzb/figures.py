"""The figures of the LZB that the documents give. All others are in `inputs`."""

LEAST_BRAKE_PERCENTAGE = 60  # Ril 3 (15)
ORDER_SPEED = 40  # of the caution and other-track orders: Run 5.5
PASS_STOP_AFTER = 3  # seconds of the order button: Run 5.2
LEAVE_AFTER = 10  # seconds of the order button in partial block: Run 5.4, 5.6
LEAVING_LENGTH = 50  # Run 5.4, 5.6

# After a loss of transmission in full block under L72: Run 5.4
LOSS_TARGET_SPEED = 40
LOSS_HANDOVER_SPEED = 85
LOSS_LENGTH = 1800

LOSS_TARGET_RANGE = 10, 85  # under CIR-ELKE: Run 6.4
