"""Files in the layouts that SEL relays write, with made-up contents."""

import numpy as np

from support.waves import Wave

FID = "SEL-751-R100-V0-Z001001-D20200101"
SETTINGS = {
    "RID": "FEEDER 7",
    "TID": "RIVERSIDE",
    "CTR": "80",
    "51P1P": "2.50",
    "51P1C": "C2",
    "51P1TD": "0.10",
    "51P1TC": "1",
    "50P1P": "OFF",
    "TR": "51P1T OR OC",
}
SER = """=>SER

FEEDER 7                       Date: 08/19/2026   Time: 09:00:00.000
RIVERSIDE                      Time Source: Internal

#    DATE        TIME          ELEMENT        STATE
8    08/19/2026  07:41:00.110  51P1P          Asserted
7    08/19/2026  07:41:00.610  51P1T          Asserted
6    08/19/2026  07:41:00.610  TRIP           Asserted
5    08/19/2026  07:41:00.650  52A            Deasserted
4    08/19/2026  07:41:00.660  51P1P          Deasserted
3    08/19/2026  07:41:00.700  IN104          Asserted
2    08/19/2026  07:41:00.710  TRIP           Deasserted
1    08/19/2026  08:00:00.000  Relay Settings Changed
=>
"""


def _checked(text):
    return f'{text},"{sum((text + ",").encode()) % 2**16:04X}"'


def cev(trip_s=0.17, bit="51P1T", **changed):
    """An AB fault of 2,000 A from 0.1 s, filtered over one cycle and scaled to RMS. 51P1 is due after 0.15 s."""
    wave = Wave(rate_hz=1600, length_s=0.6, load_a=20).fault("AB", 2000, 0.1, 0.14 + trip_s, opens=True)
    weights = np.cos(2 * np.pi * np.arange(32) / 32) / 16 / np.sqrt(2)
    padded = np.hstack([wave.amps[:, :32], wave.amps])
    filtered = np.array([np.convolve(row, weights)[32 : 32 + wave.amps.shape[1] : 8] for row in padded])
    rows = [
        '"FID"',
        f'"FID={FID}"',
        '"MONTH","DAY","YEAR","HOUR","MIN","SEC","MSEC"',
        "8,19,2026,7,41,0,110",
        '"FREQ","SAM/CYC_A","SAM/CYC_D","NUM_OF_CYC","EVENT","LOCATION","IA","IB","IC"',
        '50.00,4,4,30,"AB T",1.25,2010,1990,20',
        f'"IA","IB","IC","TRIG","51P1P {bit} * TRIP * * * 52A"',
    ]
    for index, values in enumerate(filtered.T):
        since_s = index / 200 - 0.1
        picked_up, tripped, closed = 0.01 <= since_s < trip_s + 0.06, since_s >= trip_s, since_s < trip_s + 0.05
        bits = 0x80 * picked_up + 0x50 * tripped + closed
        rows.append(",".join([*(f"{value:.0f}" for value in values), ">" if index == 22 else " ", f'"{bits:02X}"']))
    settings = "\r\n".join(f"{name:8}:= {value}" for name, value in (SETTINGS | changed).items())
    return ("\r\n".join(map(_checked, [*rows, '"SETTINGS"'])) + f'\r\n"\r\n{settings}\r\n"\r\n').encode()
