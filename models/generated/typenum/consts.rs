// The numbers that typenum's script writes before 1.18, as far as the sizes of hashes and ciphers need them.
pub mod consts {
    pub use crate::bit::{B0, B1};
    pub use crate::int::Z0;
    use crate::uint::{UInt, UTerm};

    pub type True = B1;
    pub type False = B0;
    pub type U0 = UTerm; pub type U1 = UInt<U0, B1>; pub type U2 = UInt<U1, B0>; pub type U3 = UInt<U1, B1>;
    pub type U4 = UInt<U2, B0>; pub type U5 = UInt<U2, B1>; pub type U6 = UInt<U3, B0>; pub type U7 = UInt<U3, B1>;
    pub type U8 = UInt<U4, B0>; pub type U9 = UInt<U4, B1>; pub type U10 = UInt<U5, B0>; pub type U11 = UInt<U5, B1>;
    pub type U12 = UInt<U6, B0>; pub type U13 = UInt<U6, B1>; pub type U14 = UInt<U7, B0>; pub type U15 = UInt<U7, B1>;
    pub type U16 = UInt<U8, B0>; pub type U17 = UInt<U8, B1>; pub type U18 = UInt<U9, B0>; pub type U19 = UInt<U9, B1>;
    pub type U20 = UInt<U10, B0>; pub type U21 = UInt<U10, B1>; pub type U22 = UInt<U11, B0>; pub type U23 = UInt<U11, B1>;
    pub type U24 = UInt<U12, B0>; pub type U25 = UInt<U12, B1>; pub type U26 = UInt<U13, B0>; pub type U27 = UInt<U13, B1>;
    pub type U28 = UInt<U14, B0>; pub type U29 = UInt<U14, B1>; pub type U30 = UInt<U15, B0>; pub type U31 = UInt<U15, B1>;
    pub type U32 = UInt<U16, B0>; pub type U33 = UInt<U16, B1>; pub type U34 = UInt<U17, B0>; pub type U35 = UInt<U17, B1>;
    pub type U36 = UInt<U18, B0>; pub type U37 = UInt<U18, B1>; pub type U38 = UInt<U19, B0>; pub type U39 = UInt<U19, B1>;
    pub type U40 = UInt<U20, B0>; pub type U41 = UInt<U20, B1>; pub type U42 = UInt<U21, B0>; pub type U43 = UInt<U21, B1>;
    pub type U44 = UInt<U22, B0>; pub type U45 = UInt<U22, B1>; pub type U46 = UInt<U23, B0>; pub type U47 = UInt<U23, B1>;
    pub type U48 = UInt<U24, B0>; pub type U49 = UInt<U24, B1>; pub type U50 = UInt<U25, B0>; pub type U51 = UInt<U25, B1>;
    pub type U52 = UInt<U26, B0>; pub type U53 = UInt<U26, B1>; pub type U54 = UInt<U27, B0>; pub type U55 = UInt<U27, B1>;
    pub type U56 = UInt<U28, B0>; pub type U57 = UInt<U28, B1>; pub type U58 = UInt<U29, B0>; pub type U59 = UInt<U29, B1>;
    pub type U60 = UInt<U30, B0>; pub type U61 = UInt<U30, B1>; pub type U62 = UInt<U31, B0>; pub type U63 = UInt<U31, B1>;
    pub type U64 = UInt<U32, B0>; pub type U65 = UInt<U32, B1>; pub type U66 = UInt<U33, B0>; pub type U67 = UInt<U33, B1>;
    pub type U68 = UInt<U34, B0>; pub type U69 = UInt<U34, B1>; pub type U70 = UInt<U35, B0>; pub type U71 = UInt<U35, B1>;
    pub type U72 = UInt<U36, B0>; pub type U80 = UInt<U40, B0>; pub type U84 = UInt<U42, B0>; pub type U96 = UInt<U48, B0>;
    pub type U100 = UInt<U50, B0>; pub type U104 = UInt<U52, B0>; pub type U112 = UInt<U56, B0>; pub type U127 = UInt<U63, B1>;
    pub type U128 = UInt<U64, B0>; pub type U136 = UInt<U68, B0>; pub type U144 = UInt<U72, B0>; pub type U160 = UInt<U80, B0>;
    pub type U168 = UInt<U84, B0>; pub type U192 = UInt<U96, B0>; pub type U200 = UInt<U100, B0>; pub type U224 = UInt<U112, B0>;
    pub type U255 = UInt<U127, B1>; pub type U256 = UInt<U128, B0>; pub type U384 = UInt<U192, B0>; pub type U512 = UInt<U256, B0>;
    pub type U1024 = UInt<U512, B0>;
}
