"""Who takes part. All are frozen: dataclasses.replace(driver, identity=...) makes a variant, such as a pool radio."""
import uuid
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address
from typing import Tuple, Union

MC_DOMAIN = "mc.rail.example"
IMS_DOMAIN = "ims.rail.example"

Address = Union[IPv4Address, IPv6Address]


@dataclass(frozen=True)
class Service:
    name: str
    title: str

    def __str__(self) -> str:
        return self.name

    @property
    def icsi(self) -> str:
        return f"urn:urn-7:3gpp-service.ims.icsi.{self.name}"

    @property
    def psi(self) -> str:
        """The address of the participating function."""
        return f"sip:{self.name}-participating@{MC_DOMAIN}"

    @property
    def accept_tag(self) -> str:
        """The Accept-Contact value with the feature tag."""
        return f"*;+g.3gpp.{self.name};require;explicit"

    @property
    def accept_icsi(self) -> str:
        """The Accept-Contact value with the ICSI."""
        return f'*;+g.3gpp.icsi-ref="{self.icsi.replace(":", "%3A")}";require;explicit'


MCPTT = Service("mcptt", "MCPTT")
MCVIDEO = Service("mcvideo", "MCVideo")
MCDATA = Service("mcdata", "MCData")
SERVICES = (MCPTT, MCVIDEO, MCDATA)


@dataclass(frozen=True)
class Node:
    """A host. As a relay, a "proxy" adds its Via and a "border" starts a new call; both remove `strips` headers."""
    role: str
    address: str
    agent: str
    port: int = 5060
    strips: Tuple[str, ...] = ()

    def ip(self, version: int = 4) -> Address:
        address = IPv4Address(self.address)
        return address if version == 4 else IPv6Address("2001:db8::") + int(address)

    @property
    def host_port(self) -> str:
        return f"{self.address}:{self.port}"


SERVER = Node("server", "192.0.2.10", "Signalbox-AS/4.2")
CORE = Node("proxy", "192.0.2.20", "Junction-CSCF/9.1")
BORDER = Node("border", "192.0.2.30", "Gatehouse-SBC/2.7")


@dataclass(frozen=True)
class User:
    """One user of one service, on one client. `identity` is the public user identity."""
    name: str
    service: Service
    mc_id: str
    identity: str
    node: Node
    client_id: str

    @property
    def contact(self) -> str:
        return f"sip:ue@{self.node.host_port}"


def numbered_user(name: str, number: int, service: Service) -> User:
    node = Node("client", str(IPv4Address("10.20.0.0") + number), "CabRadio/1.8")
    return User(name, service, f"sip:{name}@{MC_DOMAIN}", f"sip:+{15550100 + number}@{IMS_DOMAIN}", node,
                uuid.UUID(int=number, version=4).urn)


def group(name: str) -> str:
    return f"sip:{name}@groups.{MC_DOMAIN}"


YARD = group("yard")
TUNNEL = group("tunnel")
DEPOT = group("depot")
