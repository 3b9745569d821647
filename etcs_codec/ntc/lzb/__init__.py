"""LZB on board, without its air gap. Comments cite Ril, Run and LH as those of the PZB do."""
