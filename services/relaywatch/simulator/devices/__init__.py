"""A simulated relay for each shipped profile. Each has its own tables of wire addresses, apart from the profile's."""

from relaywatch.simulator.devices.abb import Abb615
from relaywatch.simulator.devices.base import Device
from relaywatch.simulator.devices.generic import Generic
from relaywatch.simulator.devices.micom import MicomPx40
from relaywatch.simulator.devices.sel import Sel751a
from relaywatch.simulator.devices.sepam import Sepam20
from relaywatch.simulator.devices.ur import GeUr

DEVICES: dict[str, type[Device]] = {
    "abb_615": Abb615,
    "ge_ur": GeUr,
    "micom_px40": MicomPx40,
    "sel_751a": Sel751a,
    "sepam_20": Sepam20,
    "simulator": Generic,
}
