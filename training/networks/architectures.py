from .dct2net import Dct2net
from .equivariant import Equivariant
from .groupcdl import GroupCdl
from .n3net import N3net
from .network import Network
from .nlrn import Nlrn
from .nsr import Nsr

ARCHITECTURES: dict[str, type[Network]] = {
    "dct2net": Dct2net,
    "nsr": Nsr,
    "groupcdl": GroupCdl,
    "n3net": N3net,
    "nlrn": Nlrn,
    "equivariant": Equivariant,
}
