"""The dimensioning rules of SUBSET-040 3.4.0. A letter is an item of its 4.3.2.1.1."""

MESSAGE_BYTES = 500  # 4.2.2.1
FREE_DATA_BYTES = 222  # x, for the whole of a packet 44 with NID_XUSER 102

# The highest N_ITER, by track-to-train packet and list. Items d and f allow all 31.
ITERATIONS = {
    (5, "links"): 29,  # i
    (12, "sections"): 5,  # a
    (15, "sections"): 5,
    (49, "groups"): 15,  # b
    (63, "groups"): 15,
    (51, "restrictions"): 14,  # o
    (51, "loads"): 3,  # p
    (52, "restrictions"): 2,  # s
    (58, "locations"): 15,  # g
    (67, "areas"): 4,  # k
    (68, "conditions"): 19,  # l
    (206, "conditions"): 19,  # the form that version 1.1 adds
    (69, "platforms"): 4,  # t
    (70, "changes"): 2,  # m
    (207, "changes"): 2,
    (80, "areas"): 2,  # c
}

# The most packets of a number in one message: w, e, v and h.
INSTANCES = {6: 10, 65: 10, 88: 10, 72: 1, 73: 1, 74: 1, 76: 1}
