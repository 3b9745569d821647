"""What the on-board does with each piece of information that it accepts.

A handler gets the packet or message, and the information that came with it.
"""
