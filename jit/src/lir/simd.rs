//! The table of vector instructions. A row is all that selection, allocation and emission need to know of one.
//!
//! Vectors have no lane type in the low-level IR: each instruction says how it divides them. A node's operands are in
//! Intel's order, without the destination, and it is 256 bits wide if its result or any operand is.
//!
//! A row is `Variant "mnemonic" lane latency feature form prefix map opcode W immediate [properties]`.

use std::fmt;

use super::encoding::{Encoding, Form, Immediate, Map, Prefix, RexW};
use super::properties::Row;
use super::{Property, Size};
use crate::cpu::Feature;

/// What the table says about one instruction, beyond what it says of [every operation](Row).
#[derive(Clone, Copy)]
pub struct SimdRow {
    pub mnemonic: &'static str,
    /// The lanes of the result, or of the operand if the result is a word.
    pub lane: Size,
    pub form: Form,
    pub encoding: Encoding,
    pub immediate: Immediate,
    common: Row,
    properties: &'static [Property],
}

macro_rules! instructions {
    ($(
        $(#[$doc:meta])*
        $Name:ident $mnemonic:literal $lane:ident $latency:literal $feature:ident $form:ident $(($detail:literal))?
        $prefix:ident $map:ident $opcode:literal $w:ident $immediate:ident [$($property:ident)*];
    )+) => {
        /// A vector instruction, named after its mnemonic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum SimdOp {
            $($(#[$doc])* $Name,)+
        }

        impl SimdOp {
            pub const ALL: &[Self] = &[$(Self::$Name),+];
        }

        static ROWS: &[SimdRow] = &[$(SimdRow {
            mnemonic: $mnemonic,
            lane: Size::$lane,
            form: Form::$form $(($detail))?,
            encoding: Encoding { prefix: Prefix::$prefix, map: Map::$map, opcode: $opcode, w: RexW::$w },
            immediate: Immediate::$immediate,
            common: Row { latency: $latency, cost: $latency, feature: Feature::$feature },
            properties: &[$(Property::$property),*],
        }),+];
    };
}

impl SimdOp {
    #[inline]
    pub fn details(self) -> &'static SimdRow {
        &ROWS[self as usize]
    }

    pub fn lane(self) -> Size {
        self.details().lane
    }

    pub fn row(self) -> Row {
        self.details().common
    }

    /// None has an effect, so only the algebraic properties need a look at the table.
    #[inline(always)]
    pub fn is(self, property: Property) -> bool {
        matches!(property, Property::Commutative | Property::Associative)
            && self.details().properties.contains(&property)
    }
}

impl fmt::Display for SimdOp {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.details().mnemonic)
    }
}

instructions! {
    Paddb       "vpaddb"       One     1  Avx2   Binary     P66 M0F   0xFC W0 No [Commutative Associative];
    Paddw       "vpaddw"       Two     1  Avx2   Binary     P66 M0F   0xFD W0 No [Commutative Associative];
    Paddd       "vpaddd"       Four    1  Avx2   Binary     P66 M0F   0xFE W0 No [Commutative Associative];
    Paddq       "vpaddq"       Eight   1  Avx2   Binary     P66 M0F   0xD4 W0 No [Commutative Associative];
    Psubb       "vpsubb"       One     1  Avx2   Binary     P66 M0F   0xF8 W0 No [];
    Psubw       "vpsubw"       Two     1  Avx2   Binary     P66 M0F   0xF9 W0 No [];
    Psubd       "vpsubd"       Four    1  Avx2   Binary     P66 M0F   0xFA W0 No [];
    Psubq       "vpsubq"       Eight   1  Avx2   Binary     P66 M0F   0xFB W0 No [];
    Paddsb      "vpaddsb"      One     1  Avx2   Binary     P66 M0F   0xEC W0 No [Commutative];
    Paddsw      "vpaddsw"      Two     1  Avx2   Binary     P66 M0F   0xED W0 No [Commutative];
    Paddusb     "vpaddusb"     One     1  Avx2   Binary     P66 M0F   0xDC W0 No [Commutative];
    Paddusw     "vpaddusw"     Two     1  Avx2   Binary     P66 M0F   0xDD W0 No [Commutative];
    Psubsb      "vpsubsb"      One     1  Avx2   Binary     P66 M0F   0xE8 W0 No [];
    Psubsw      "vpsubsw"      Two     1  Avx2   Binary     P66 M0F   0xE9 W0 No [];
    Psubusb     "vpsubusb"     One     1  Avx2   Binary     P66 M0F   0xD8 W0 No [];
    Psubusw     "vpsubusw"     Two     1  Avx2   Binary     P66 M0F   0xD9 W0 No [];
    Pavgb       "vpavgb"       One     1  Avx2   Binary     P66 M0F   0xE0 W0 No [Commutative];
    Pavgw       "vpavgw"       Two     1  Avx2   Binary     P66 M0F   0xE3 W0 No [Commutative];
    Pmullw      "vpmullw"      Two     5  Avx2   Binary     P66 M0F   0xD5 W0 No [Commutative Associative];
    Pmulld      "vpmulld"      Four    10 Avx2   Binary     P66 M0F38 0x40 W0 No [Commutative Associative];
    Pmulhw      "vpmulhw"      Two     5  Avx2   Binary     P66 M0F   0xE5 W0 No [Commutative];
    Pmulhuw     "vpmulhuw"     Two     5  Avx2   Binary     P66 M0F   0xE4 W0 No [Commutative];
    Pmuludq     "vpmuludq"     Eight   5  Avx2   Binary     P66 M0F   0xF4 W0 No [Commutative];
    Pmuldq      "vpmuldq"      Eight   5  Avx2   Binary     P66 M0F38 0x28 W0 No [Commutative];
    Pmaddwd     "vpmaddwd"     Four    5  Avx2   Binary     P66 M0F   0xF5 W0 No [Commutative];
    Pmaddubsw   "vpmaddubsw"   Two     5  Avx2   Binary     P66 M0F38 0x04 W0 No [];
    Psadbw      "vpsadbw"      Eight   3  Avx2   Binary     P66 M0F   0xF6 W0 No [Commutative];
    Pminsb      "vpminsb"      One     1  Avx2   Binary     P66 M0F38 0x38 W0 No [Commutative Associative];
    Pminsw      "vpminsw"      Two     1  Avx2   Binary     P66 M0F   0xEA W0 No [Commutative Associative];
    Pminsd      "vpminsd"      Four    1  Avx2   Binary     P66 M0F38 0x39 W0 No [Commutative Associative];
    Pminub      "vpminub"      One     1  Avx2   Binary     P66 M0F   0xDA W0 No [Commutative Associative];
    Pminuw      "vpminuw"      Two     1  Avx2   Binary     P66 M0F38 0x3A W0 No [Commutative Associative];
    Pminud      "vpminud"      Four    1  Avx2   Binary     P66 M0F38 0x3B W0 No [Commutative Associative];
    Pmaxsb      "vpmaxsb"      One     1  Avx2   Binary     P66 M0F38 0x3C W0 No [Commutative Associative];
    Pmaxsw      "vpmaxsw"      Two     1  Avx2   Binary     P66 M0F   0xEE W0 No [Commutative Associative];
    Pmaxsd      "vpmaxsd"      Four    1  Avx2   Binary     P66 M0F38 0x3D W0 No [Commutative Associative];
    Pmaxub      "vpmaxub"      One     1  Avx2   Binary     P66 M0F   0xDE W0 No [Commutative Associative];
    Pmaxuw      "vpmaxuw"      Two     1  Avx2   Binary     P66 M0F38 0x3E W0 No [Commutative Associative];
    Pmaxud      "vpmaxud"      Four    1  Avx2   Binary     P66 M0F38 0x3F W0 No [Commutative Associative];
    Pabsb       "vpabsb"       One     1  Avx2   Unary      P66 M0F38 0x1C W0 No [];
    Pabsw       "vpabsw"       Two     1  Avx2   Unary      P66 M0F38 0x1D W0 No [];
    Pabsd       "vpabsd"       Four    1  Avx2   Unary      P66 M0F38 0x1E W0 No [];
    Pcmpeqb     "vpcmpeqb"     One     1  Avx2   Binary     P66 M0F   0x74 W0 No [Commutative];
    Pcmpeqw     "vpcmpeqw"     Two     1  Avx2   Binary     P66 M0F   0x75 W0 No [Commutative];
    Pcmpeqd     "vpcmpeqd"     Four    1  Avx2   Binary     P66 M0F   0x76 W0 No [Commutative];
    Pcmpeqq     "vpcmpeqq"     Eight   1  Avx2   Binary     P66 M0F38 0x29 W0 No [Commutative];
    Pcmpgtb     "vpcmpgtb"     One     1  Avx2   Binary     P66 M0F   0x64 W0 No [];
    Pcmpgtw     "vpcmpgtw"     Two     1  Avx2   Binary     P66 M0F   0x65 W0 No [];
    Pcmpgtd     "vpcmpgtd"     Four    1  Avx2   Binary     P66 M0F   0x66 W0 No [];
    Pcmpgtq     "vpcmpgtq"     Eight   3  Avx2   Binary     P66 M0F38 0x37 W0 No [];

    Pand        "vpand"        One     1  Avx2   Binary     P66 M0F   0xDB W0 No [Commutative Associative];
    /// `~a & b`
    Pandn       "vpandn"       One     1  Avx2   Binary     P66 M0F   0xDF W0 No [];
    Por         "vpor"         One     1  Avx2   Binary     P66 M0F   0xEB W0 No [Commutative Associative];
    Pxor        "vpxor"        One     1  Avx2   Binary     P66 M0F   0xEF W0 No [Commutative Associative];

    // The count is the low word of a `V128`, an immediate, or a lane. Past the width it shifts out every bit.
    Psllw       "vpsllw"       Two     2  Avx2   Binary     P66 M0F   0xF1 W0 No [];
    Pslld       "vpslld"       Four    2  Avx2   Binary     P66 M0F   0xF2 W0 No [];
    Psllq       "vpsllq"       Eight   2  Avx2   Binary     P66 M0F   0xF3 W0 No [];
    Psrlw       "vpsrlw"       Two     2  Avx2   Binary     P66 M0F   0xD1 W0 No [];
    Psrld       "vpsrld"       Four    2  Avx2   Binary     P66 M0F   0xD2 W0 No [];
    Psrlq       "vpsrlq"       Eight   2  Avx2   Binary     P66 M0F   0xD3 W0 No [];
    Psraw       "vpsraw"       Two     2  Avx2   Binary     P66 M0F   0xE1 W0 No [];
    Psrad       "vpsrad"       Four    2  Avx2   Binary     P66 M0F   0xE2 W0 No [];
    PsllwImm    "vpsllw"       Two     1  Avx2   Shift(6)   P66 M0F   0x71 W0 Ib [];
    PslldImm    "vpslld"       Four    1  Avx2   Shift(6)   P66 M0F   0x72 W0 Ib [];
    PsllqImm    "vpsllq"       Eight   1  Avx2   Shift(6)   P66 M0F   0x73 W0 Ib [];
    PsrlwImm    "vpsrlw"       Two     1  Avx2   Shift(2)   P66 M0F   0x71 W0 Ib [];
    PsrldImm    "vpsrld"       Four    1  Avx2   Shift(2)   P66 M0F   0x72 W0 Ib [];
    PsrlqImm    "vpsrlq"       Eight   1  Avx2   Shift(2)   P66 M0F   0x73 W0 Ib [];
    PsrawImm    "vpsraw"       Two     1  Avx2   Shift(4)   P66 M0F   0x71 W0 Ib [];
    PsradImm    "vpsrad"       Four    1  Avx2   Shift(4)   P66 M0F   0x72 W0 Ib [];
    PslldqImm   "vpslldq"      Sixteen 1  Avx2   Shift(7)   P66 M0F   0x73 W0 Ib [];
    PsrldqImm   "vpsrldq"      Sixteen 1  Avx2   Shift(3)   P66 M0F   0x73 W0 Ib [];
    Psllvd      "vpsllvd"      Four    1  Avx2   Binary     P66 M0F38 0x47 W0 No [];
    Psllvq      "vpsllvq"      Eight   1  Avx2   Binary     P66 M0F38 0x47 W1 No [];
    Psrlvd      "vpsrlvd"      Four    1  Avx2   Binary     P66 M0F38 0x45 W0 No [];
    Psrlvq      "vpsrlvq"      Eight   1  Avx2   Binary     P66 M0F38 0x45 W1 No [];
    Psravd      "vpsravd"      Four    1  Avx2   Binary     P66 M0F38 0x46 W0 No [];

    // These work on each half of a `V256` apart.
    Pshufb      "vpshufb"      One     1  Avx2   Binary     P66 M0F38 0x00 W0 No [];
    Pshufd      "vpshufd"      Four    1  Avx2   Unary      P66 M0F   0x70 W0 Ib [];
    Pshuflw     "vpshuflw"     Two     1  Avx2   Unary      PF2 M0F   0x70 W0 Ib [];
    Pshufhw     "vpshufhw"     Two     1  Avx2   Unary      PF3 M0F   0x70 W0 Ib [];
    Shufps      "vshufps"      Four    1  Avx2   Binary     NP  M0F   0xC6 W0 Ib [];
    Palignr     "vpalignr"     One     1  Avx2   Binary     P66 M0F3A 0x0F W0 Ib [];
    Punpcklbw   "vpunpcklbw"   One     1  Avx2   Binary     P66 M0F   0x60 W0 No [];
    Punpcklwd   "vpunpcklwd"   Two     1  Avx2   Binary     P66 M0F   0x61 W0 No [];
    Punpckldq   "vpunpckldq"   Four    1  Avx2   Binary     P66 M0F   0x62 W0 No [];
    Punpcklqdq  "vpunpcklqdq"  Eight   1  Avx2   Binary     P66 M0F   0x6C W0 No [];
    Punpckhbw   "vpunpckhbw"   One     1  Avx2   Binary     P66 M0F   0x68 W0 No [];
    Punpckhwd   "vpunpckhwd"   Two     1  Avx2   Binary     P66 M0F   0x69 W0 No [];
    Punpckhdq   "vpunpckhdq"   Four    1  Avx2   Binary     P66 M0F   0x6A W0 No [];
    Punpckhqdq  "vpunpckhqdq"  Eight   1  Avx2   Binary     P66 M0F   0x6D W0 No [];
    Packsswb    "vpacksswb"    One     1  Avx2   Binary     P66 M0F   0x63 W0 No [];
    Packssdw    "vpackssdw"    Two     1  Avx2   Binary     P66 M0F   0x6B W0 No [];
    Packuswb    "vpackuswb"    One     1  Avx2   Binary     P66 M0F   0x67 W0 No [];
    Packusdw    "vpackusdw"    Two     1  Avx2   Binary     P66 M0F38 0x2B W0 No [];
    Pblendw     "vpblendw"     Two     1  Avx2   Binary     P66 M0F3A 0x0E W0 Ib [];

    Pblendd     "vpblendd"     Four    1  Avx2   Binary     P66 M0F3A 0x02 W0 Ib [];
    Pblendvb    "vpblendvb"    One     2  Avx2   Blend      P66 M0F3A 0x4C W0 No [];
    Permq       "vpermq"       Eight   3  Avx2   Unary      P66 M0F3A 0x00 W1 Ib [];
    /// `indices vector`
    Permd       "vpermd"       Four    3  Avx2   Binary     P66 M0F38 0x36 W0 No [];
    Perm2i128   "vperm2i128"   Sixteen 3  Avx2   Binary     P66 M0F3A 0x46 W0 Ib [];
    Extracti128 "vextracti128" Sixteen 3  Avx2   Extract    P66 M0F3A 0x39 W0 Ib [];
    Inserti128  "vinserti128"  Sixteen 3  Avx2   Binary     P66 M0F3A 0x38 W0 Ib [];
    Pbroadcastb "vpbroadcastb" One     3  Avx2   Broadcast  P66 M0F38 0x78 W0 No [];
    Pbroadcastw "vpbroadcastw" Two     3  Avx2   Broadcast  P66 M0F38 0x79 W0 No [];
    Pbroadcastd "vpbroadcastd" Four    3  Avx2   Broadcast  P66 M0F38 0x58 W0 No [];
    Pbroadcastq "vpbroadcastq" Eight   3  Avx2   Broadcast  P66 M0F38 0x59 W0 No [];
    Pmovzxbw    "vpmovzxbw"    Two     3  Avx2   Widen(2)   P66 M0F38 0x30 W0 No [];
    Pmovzxbd    "vpmovzxbd"    Four    3  Avx2   Widen(4)   P66 M0F38 0x31 W0 No [];
    Pmovzxbq    "vpmovzxbq"    Eight   3  Avx2   Widen(8)   P66 M0F38 0x32 W0 No [];
    Pmovzxwd    "vpmovzxwd"    Four    3  Avx2   Widen(2)   P66 M0F38 0x33 W0 No [];
    Pmovzxwq    "vpmovzxwq"    Eight   3  Avx2   Widen(4)   P66 M0F38 0x34 W0 No [];
    Pmovzxdq    "vpmovzxdq"    Eight   3  Avx2   Widen(2)   P66 M0F38 0x35 W0 No [];
    Pmovsxbw    "vpmovsxbw"    Two     3  Avx2   Widen(2)   P66 M0F38 0x20 W0 No [];
    Pmovsxbd    "vpmovsxbd"    Four    3  Avx2   Widen(4)   P66 M0F38 0x21 W0 No [];
    Pmovsxbq    "vpmovsxbq"    Eight   3  Avx2   Widen(8)   P66 M0F38 0x22 W0 No [];
    Pmovsxwd    "vpmovsxwd"    Four    3  Avx2   Widen(2)   P66 M0F38 0x23 W0 No [];
    Pmovsxwq    "vpmovsxwq"    Eight   3  Avx2   Widen(4)   P66 M0F38 0x24 W0 No [];
    Pmovsxdq    "vpmovsxdq"    Eight   3  Avx2   Widen(2)   P66 M0F38 0x25 W0 No [];

    MovdIn      "vmovd"        Four    3  Avx2   FromWord   P66 M0F   0x6E W0 No [];
    MovqIn      "vmovq"        Eight   3  Avx2   FromWord   P66 M0F   0x6E W1 No [];
    MovdOut     "vmovd"        Four    3  Avx2   ToWord     P66 M0F   0x7E W0 No [];
    MovqOut     "vmovq"        Eight   3  Avx2   ToWord     P66 M0F   0x7E W1 No [];
    Pextrb      "vpextrb"      One     4  Avx2   ToWord     P66 M0F3A 0x14 W0 Ib [];
    Pextrw      "vpextrw"      Two     4  Avx2   ToWord     P66 M0F3A 0x15 W0 Ib [];
    Pextrd      "vpextrd"      Four    4  Avx2   ToWord     P66 M0F3A 0x16 W0 Ib [];
    Pextrq      "vpextrq"      Eight   4  Avx2   ToWord     P66 M0F3A 0x16 W1 Ib [];
    Pinsrb      "vpinsrb"      One     4  Avx2   InsertWord P66 M0F3A 0x20 W0 Ib [];
    Pinsrw      "vpinsrw"      Two     4  Avx2   InsertWord P66 M0F   0xC4 W0 Ib [];
    Pinsrd      "vpinsrd"      Four    4  Avx2   InsertWord P66 M0F3A 0x22 W0 Ib [];
    Pinsrq      "vpinsrq"      Eight   4  Avx2   InsertWord P66 M0F3A 0x22 W1 Ib [];
    Pmovmskb    "vpmovmskb"    One     3  Avx2   Mask       P66 M0F   0xD7 W0 No [];
    Movmskps    "vmovmskps"    Four    3  Avx2   Mask       NP  M0F   0x50 W0 No [];
    Movmskpd    "vmovmskpd"    Eight   3  Avx2   Mask       P66 M0F   0x50 W0 No [];

    Addps       "vaddps"       Four    4  Avx2   Binary     NP  M0F   0x58 W0 No [Commutative];
    Addpd       "vaddpd"       Eight   4  Avx2   Binary     P66 M0F   0x58 W0 No [Commutative];
    Subps       "vsubps"       Four    4  Avx2   Binary     NP  M0F   0x5C W0 No [];
    Subpd       "vsubpd"       Eight   4  Avx2   Binary     P66 M0F   0x5C W0 No [];
    Mulps       "vmulps"       Four    4  Avx2   Binary     NP  M0F   0x59 W0 No [Commutative];
    Mulpd       "vmulpd"       Eight   4  Avx2   Binary     P66 M0F   0x59 W0 No [Commutative];
    Divps       "vdivps"       Four    13 Avx2   Binary     NP  M0F   0x5E W0 No [];
    Divpd       "vdivpd"       Eight   13 Avx2   Binary     P66 M0F   0x5E W0 No [];
    Minps       "vminps"       Four    4  Avx2   Binary     NP  M0F   0x5D W0 No [];
    Minpd       "vminpd"       Eight   4  Avx2   Binary     P66 M0F   0x5D W0 No [];
    Maxps       "vmaxps"       Four    4  Avx2   Binary     NP  M0F   0x5F W0 No [];
    Maxpd       "vmaxpd"       Eight   4  Avx2   Binary     P66 M0F   0x5F W0 No [];
    Cmpps       "vcmpps"       Four    4  Avx2   Binary     NP  M0F   0xC2 W0 Ib [];
    Cmppd       "vcmppd"       Eight   4  Avx2   Binary     P66 M0F   0xC2 W0 Ib [];
    Sqrtps      "vsqrtps"      Four    15 Avx2   Unary      NP  M0F   0x51 W0 No [];
    Sqrtpd      "vsqrtpd"      Eight   15 Avx2   Unary      P66 M0F   0x51 W0 No [];
    Roundps     "vroundps"     Four    8  Avx2   Unary      P66 M0F3A 0x08 W0 Ib [];
    Roundpd     "vroundpd"     Eight   8  Avx2   Unary      P66 M0F3A 0x09 W0 Ib [];
    Cvtdq2ps    "vcvtdq2ps"    Four    4  Avx2   Unary      NP  M0F   0x5B W0 No [];
    Cvttps2dq   "vcvttps2dq"   Four    4  Avx2   Unary      PF3 M0F   0x5B W0 No [];
    Cvtdq2pd    "vcvtdq2pd"    Eight   7  Avx2   Widen(2)   PF3 M0F   0xE6 W0 No [];
    Cvttpd2dq   "vcvttpd2dq"   Four    7  Avx2   Unary      P66 M0F   0xE6 W0 No [];
    Cvtps2pd    "vcvtps2pd"    Eight   7  Avx2   Widen(2)   NP  M0F   0x5A W0 No [];
    Cvtpd2ps    "vcvtpd2ps"    Four    7  Avx2   Unary      P66 M0F   0x5A W0 No [];

    Aesenc      "vaesenc"      Sixteen 4  Aes    Binary     P66 M0F38 0xDC W0 No [];
    Aesenclast  "vaesenclast"  Sixteen 4  Aes    Binary     P66 M0F38 0xDD W0 No [];
    Aesdec      "vaesdec"      Sixteen 4  Aes    Binary     P66 M0F38 0xDE W0 No [];
    Aesdeclast  "vaesdeclast"  Sixteen 4  Aes    Binary     P66 M0F38 0xDF W0 No [];
    Aesimc      "vaesimc"      Sixteen 8  Aes    Unary      P66 M0F38 0xDB W0 No [];
    /// On a `V256` it needs [`Feature::Vpclmul`] too.
    Pclmulqdq   "vpclmulqdq"   Sixteen 6  Pclmul Binary     P66 M0F3A 0x44 W0 Ib [];
    Sha256msg1  "sha256msg1"   Four    2  Sha    Legacy     NP  M0F38 0xCC W0 No [];
    Sha256msg2  "sha256msg2"   Four    6  Sha    Legacy     NP  M0F38 0xCD W0 No [];
    /// `cdgh abef sums`
    Sha256rnds2 "sha256rnds2"  Four    6  Sha    LegacyXmm0 NP  M0F38 0xCB W0 No [];
}
