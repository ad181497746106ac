"""The units of the 1980 report: kips, inches and seconds."""

GRAVITY = 386.4  # in/s2
INCHES_PER_FOOT = 12.0
PSF_PER_PSI = 144.0
POUNDS_PER_KIP = 1000.0
