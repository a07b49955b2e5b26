//! Addresses, which are plain data, and sockets. Resolving a host name is `io`.
use crate::fmt::{self, Display, Formatter};
use crate::io::Result;
use crate::os::fd::OwnedFd;
use crate::time::Duration;
use crate::{option, vec};

#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum IpAddr { V4(Ipv4Addr), V6(Ipv6Addr) }
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct Ipv4Addr(u32);
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct Ipv6Addr(u128);
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub enum SocketAddr { V4(SocketAddrV4), V6(SocketAddrV6) }
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct SocketAddrV4(Ipv4Addr, u16);
#[derive(Clone, Copy, Debug, Hash, PartialEq, Eq, PartialOrd, Ord)] pub struct SocketAddrV6(Ipv6Addr, u16);
#[derive(Clone, Debug, PartialEq, Eq)] pub struct AddrParseError(());
impl Display for AddrParseError { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
impl crate::error::Error for AddrParseError {}

macro_rules! addresses {
    ($($Address:ident: $($test:ident)*;)*) => {$(
        impl $Address { $(pub fn $test(&self) -> bool;)* }
        impl Display for $Address { fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        impl crate::str::FromStr for $Address { type Err = AddrParseError; fn from_str(s: &str) -> crate::result::Result<Self, AddrParseError>; }
    )*};
}
addresses! {
    IpAddr: is_unspecified is_loopback is_multicast is_ipv4 is_ipv6;
    Ipv4Addr: is_unspecified is_loopback is_multicast is_private is_link_local is_broadcast is_documentation;
    Ipv6Addr: is_unspecified is_loopback is_multicast is_unique_local is_unicast_link_local;
    SocketAddr: is_ipv4 is_ipv6;
    SocketAddrV4: ;
    SocketAddrV6: ;
}
impl IpAddr { pub fn to_canonical(&self) -> IpAddr; }
impl Ipv4Addr {
    pub const LOCALHOST: Self;
    pub const UNSPECIFIED: Self;
    pub const BROADCAST: Self;
    pub const BITS: u32;
    pub fn new(a: u8, b: u8, c: u8, d: u8) -> Ipv4Addr;
    pub fn from_bits(bits: u32) -> Ipv4Addr;
    pub fn from_octets(octets: [u8; 4]) -> Ipv4Addr;
    pub fn to_bits(self) -> u32;
    pub fn octets(&self) -> [u8; 4];
    pub fn to_ipv6_compatible(&self) -> Ipv6Addr;
    pub fn to_ipv6_mapped(&self) -> Ipv6Addr;
}
impl Ipv6Addr {
    pub const LOCALHOST: Self;
    pub const UNSPECIFIED: Self;
    pub const BITS: u32;
    pub fn new(a: u16, b: u16, c: u16, d: u16, e: u16, f: u16, g: u16, h: u16) -> Ipv6Addr;
    pub fn from_bits(bits: u128) -> Ipv6Addr;
    pub fn from_octets(octets: [u8; 16]) -> Ipv6Addr;
    pub fn from_segments(segments: [u16; 8]) -> Ipv6Addr;
    pub fn to_bits(self) -> u128;
    pub fn segments(&self) -> [u16; 8];
    pub fn octets(&self) -> [u8; 16];
    pub fn to_ipv4(&self) -> Option<Ipv4Addr>;
    pub fn to_ipv4_mapped(&self) -> Option<Ipv4Addr>;
    pub fn to_canonical(&self) -> IpAddr;
}
impl SocketAddr {
    pub fn new(ip: IpAddr, port: u16) -> SocketAddr;
    pub fn ip(&self) -> IpAddr;
}
impl SocketAddrV4 {
    pub fn new(ip: Ipv4Addr, port: u16) -> SocketAddrV4;
    pub fn ip(&self) -> &Ipv4Addr;
}
impl SocketAddrV6 {
    pub fn new(ip: Ipv6Addr, port: u16, flowinfo: u32, scope_id: u32) -> SocketAddrV6;
    pub fn ip(&self) -> &Ipv6Addr;
    pub fn flowinfo(&self) -> u32;
    pub fn scope_id(&self) -> u32;
}
macro_rules! conversions {
    ($($From:ty => $To:ty),*) => {$( impl From<$From> for $To { fn from(value: $From) -> Self; } )*};
}
conversions!(Ipv4Addr => IpAddr, Ipv6Addr => IpAddr, [u8; 4] => IpAddr, [u8; 16] => IpAddr, [u16; 8] => IpAddr, SocketAddrV4 => SocketAddr, SocketAddrV6 => SocketAddr);
conversions!([u8; 4] => Ipv4Addr, u32 => Ipv4Addr, Ipv4Addr => u32, [u8; 16] => Ipv6Addr, [u16; 8] => Ipv6Addr, u128 => Ipv6Addr, Ipv6Addr => u128);
macro_rules! comparisons {
    ($($Left:ty, $Right:ty;)*) => {$( impl PartialEq<$Right> for $Left { fn eq(&self, other: &$Right) -> bool; } )*};
}
comparisons!(IpAddr, Ipv4Addr; IpAddr, Ipv6Addr; Ipv4Addr, IpAddr; Ipv6Addr, IpAddr;);
impl<I: Into<IpAddr>> From<(I, u16)> for SocketAddr { fn from(pieces: (I, u16)) -> SocketAddr; }

#[effect(net)] pub trait ToSocketAddrs {
    type Iter: Iterator<Item = SocketAddr>;
    fn to_socket_addrs(&self) -> Result<Self::Iter>;
}
macro_rules! socket_addresses {
    ($($Address:ident $Ip:ident)*) => {$(
        impl $Address {
            pub fn port(&self) -> u16;
            pub fn set_port(&mut self, new_port: u16);
            pub fn set_ip(&mut self, new_ip: $Ip);
        }
        impl ToSocketAddrs for $Address { type Iter = option::IntoIter<SocketAddr>; fn to_socket_addrs(&self) -> Result<Self::Iter>; }
        impl ToSocketAddrs for ($Ip, u16) { type Iter = option::IntoIter<SocketAddr>; fn to_socket_addrs(&self) -> Result<Self::Iter>; }
    )*};
}
socket_addresses!(SocketAddr IpAddr SocketAddrV4 Ipv4Addr SocketAddrV6 Ipv6Addr);
macro_rules! host_names {
    ($($Name:ty),*) => {$(
        impl ToSocketAddrs for $Name { type Iter = vec::IntoIter<SocketAddr>; #[effect(net)] fn to_socket_addrs(&self) -> Result<Self::Iter>; }
    )*};
}
host_names!(str, String, (&str, u16), (String, u16));
impl<T: ToSocketAddrs + ?Sized> ToSocketAddrs for &T { type Iter = T::Iter; fn to_socket_addrs(&self) -> Result<T::Iter>; }

#[derive(Clone, Copy, Debug, PartialEq, Eq)] pub enum Shutdown { Read, Write, Both }
macro_rules! sockets {
    ($($Socket:ident)*) => {$(
        pub struct $Socket(i32);
        impl Drop for $Socket { #[effect(net)] #[writes()] fn drop(&mut self); }
        // The text holds the socket's addresses, asked of the system.
        impl fmt::Debug for $Socket { #[effect(net)] #[hazard(no_block)] fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result; }
        #[effect(net)] impl $Socket {
            #[hazard(no_block)] pub fn local_addr(&self) -> Result<SocketAddr>;
            #[hazard(no_block)] pub fn try_clone(&self) -> Result<$Socket>;
            #[hazard(no_block)] pub fn ttl(&self) -> Result<u32>;
            #[hazard(no_block)] pub fn set_ttl(&self, ttl: u32) -> Result<()>;
            #[hazard(no_block)] pub fn take_error(&self) -> Result<Option<crate::io::Error>>;
            #[hazard(no_block)] pub fn set_nonblocking(&self, nonblocking: bool) -> Result<()>;
        }
    )*};
}
sockets!(TcpStream TcpListener UdpSocket);
macro_rules! connected {
    ($($Socket:ident)*) => {$(
        #[effect(net)] impl $Socket {
            #[hazard(no_block)] pub fn peer_addr(&self) -> Result<SocketAddr>;
            pub fn peek(&self, buf: &mut [u8]) -> Result<usize>;
            #[hazard(no_block)] pub fn read_timeout(&self) -> Result<Option<Duration>>;
            #[hazard(no_block)] pub fn write_timeout(&self) -> Result<Option<Duration>>;
            #[hazard(no_block)] pub fn set_read_timeout(&self, dur: Option<Duration>) -> Result<()>;
            #[hazard(no_block)] pub fn set_write_timeout(&self, dur: Option<Duration>) -> Result<()>;
        }
    )*};
}
connected!(TcpStream UdpSocket);
#[effect(net)] impl TcpStream {
    pub fn connect<A: ToSocketAddrs>(addr: A) -> Result<TcpStream>;
    pub fn connect_timeout(addr: &SocketAddr, timeout: Duration) -> Result<TcpStream>;
    pub fn shutdown(&self, how: Shutdown) -> Result<()>;
    #[hazard(no_block)] pub fn nodelay(&self) -> Result<bool>;
    #[hazard(no_block)] pub fn set_nodelay(&self, nodelay: bool) -> Result<()>;
}
#[effect(net)] impl TcpListener {
    pub fn bind<A: ToSocketAddrs>(addr: A) -> Result<TcpListener>;
    pub fn accept(&self) -> Result<(TcpStream, SocketAddr)>;
    pub fn incoming(&self) -> Incoming<'_>;
}
#[derive(Debug)] pub struct Incoming<'a>(&'a TcpListener);
impl<'a> Iterator for Incoming<'a> { type Item = Result<TcpStream>; #[effect(net)] fn next(&mut self) -> Option<Result<TcpStream>>; }
#[effect(net)] impl UdpSocket {
    pub fn bind<A: ToSocketAddrs>(addr: A) -> Result<UdpSocket>;
    pub fn connect<A: ToSocketAddrs>(&self, addr: A) -> Result<()>;
    pub fn send(&self, buf: &[u8]) -> Result<usize>;
    pub fn send_to<A: ToSocketAddrs>(&self, buf: &[u8], addr: A) -> Result<usize>;
    pub fn recv(&self, buf: &mut [u8]) -> Result<usize>;
    pub fn recv_from(&self, buf: &mut [u8]) -> Result<(usize, SocketAddr)>;
    pub fn peek_from(&self, buf: &mut [u8]) -> Result<(usize, SocketAddr)>;
    #[hazard(no_block)] pub fn broadcast(&self) -> Result<bool>;
    #[hazard(no_block)] pub fn set_broadcast(&self, broadcast: bool) -> Result<()>;
    pub fn set_multicast_loop_v4(&self, on: bool) -> Result<()>;
    pub fn set_multicast_ttl_v4(&self, ttl: u32) -> Result<()>;
    pub fn join_multicast_v4(&self, multiaddr: &Ipv4Addr, interface: &Ipv4Addr) -> Result<()>;
    pub fn join_multicast_v6(&self, multiaddr: &Ipv6Addr, interface: u32) -> Result<()>;
    pub fn leave_multicast_v4(&self, multiaddr: &Ipv4Addr, interface: &Ipv4Addr) -> Result<()>;
    pub fn leave_multicast_v6(&self, multiaddr: &Ipv6Addr, interface: u32) -> Result<()>;
}
