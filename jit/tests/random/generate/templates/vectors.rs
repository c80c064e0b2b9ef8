//! Templates for some vector V, whose lanes are of T. They have these holes as well:
//!
//! | Hole | Filled with |
//! |---|---|
//! | `$v $V` | an expression of V; its model |
//! | `$v.mask $V.mask` | the same for its mask, and likewise for the relatives below |
//! | `.like .bits .other` | some vector with as many lanes; one of Wholes with as many bits; T in the other width |
//! | `.Nat8 .Nat32 .Int32 .Nat64` | as many bits in such lanes |
//! | `.aes .sha` | 128 bits in Nat8 lanes; in Nat32 lanes |
//! | `$vk $counts $pack` | a constant of V; one of counts, in range or not; a V made of scalars |
//! | `$lanes $lane` | the number of lanes; an Int32 below that |
//! | `$indices` | a tuple that shuffles two Vs, or two relatives, into as many bits as a V has |
//! | `$clean` | takes the NaNs out of a V, since their bits may differ between engines |
//! | `$block` | turns 128 bits of Wholes into a V |
//! | `$vnew $vuse $va $!va` | as `$new`, `$use`, `$a` and `$!a` |
//! | `$wide` | makes `$b` and `$b2` buffers of Nat8 or T that overlap, with 8 elements more than a V covers |
//! | `$span $offset` | how many elements of `$b` a V covers; an index, as a rule one at which it fits |

use super::Templates;

pub const VECTORS: Templates = &[
    "$v $v $op",
    "$v $v $op",
    "$v $v $op",
    "$v $vk $op",
    "$v $k $op",
    "$e $v $op",
    "$v dup $op",
    "$v ?0,1,-1,2 $T cast $op",
    "$v $vk $op $vk $op",
    "$v ?neg,abs",
    "$e $V cast",
    "$v.like $V cast",
    "$v $V.like cast $V cast",
    "$v.bits $V reinterpret",
    "$pack",
    "$e $v $lane replace",
    "$e $v $u Int32 cast $lanes 1 - and replace",
    "$v dup $lane at swap $lane replace",
    "$v $lane at $V cast",
    "$v $v $indices simd.shuffle",
    "$v $v $indices simd.shuffle",
    "$v dup $indices simd.shuffle",
    "$v dup $indices simd.shuffle",
    "$v $V $indices simd.shuffle",
    "$vk $v $indices simd.shuffle dup $indices simd.shuffle",
    "$v.other $v.other $indices.other simd.shuffle",
    "$v $clean $V.bits reinterpret dup $indices.bits simd.shuffle $V reinterpret dup $indices simd.shuffle",
    "$v $v $indices simd.shuffle $v $v $indices simd.shuffle $indices simd.shuffle",
    "$v [ $f:; ( $f unwrap swap ) ] call simd.pack",
    "$v.other $lane.other at $v $lane replace",
    "$e $v $lane replace $clean $V.bits reinterpret dup $lane.bits at $V.bits cast xor $V reinterpret",
    "$v.like $v.like $< $V.mask cast $v $clean $v $clean simd.select",
    "$v.bits $v.bits $< $V.mask reinterpret dup $indices simd.shuffle $v $clean $v $clean simd.select",
    "$v.other dup $indices.other simd.shuffle",
    "$v $v $< $v $v simd.select",
    "$v $k $< $v $e simd.select",
    "$v $v dup2 $< rot rot simd.select",
    "$v $v $< $v $vk $< ?and,or,xor ~ $v $V simd.select",
    "$v.mask $v $clean $v $clean simd.select",
    "$vk.mask $v $clean $v $clean simd.select",
    "$v $v $< $V reinterpret",
    "$c [ $v ] [ $v ] if",
    "$v $c [ $v $op ] ?when,unless",
    "$v $v $c [ swap ] when $op",
    "$v $u %7 and [* $v $op ] times",
    "[ $lanes 2 + input $T buffer $f:; $e $f fill $v $f ?0,1,2 store $f ?0,1,2 $V load ] call",
    "$buffer dup size $lanes 1 + >= [ $u %1 and $V load ] [ drop $v ] if",
    "\"Pack my box with five dozen liquor jugs.\" input $u %7 and $V load",
];

pub const WHOLE_VECTORS: Templates = &[
    "$v ?~,byteSwap,bitReverse",
    "$v ?~,byteSwap,bitReverse",
    "$v ?popCount,leadingZeros,trailingZeros",
    "$v $s rshift ?popCount,leadingZeros,trailingZeros",
    "$v $v ?depositBits,extractBits",
    "$v $v ~ ?and,or,xor",
    "$v $v #1 or ?/,mod",
    "$v $d ?/,mod",
    "$v $p ?*,/,mod",
    "$v $s $shift",
    "$v $n $shift",
    "$v $u $shift",
    "$v ?8,16,24,32,40,56 $shift",
    "$v $s $shift $n $shift",
    "$v $v $shift",
    "$v $v ?7,15,31,63,127 $T cast and $shift",
    "$v $counts $shift",
    "$v $counts input $shift",
    "$v dup $s lshift swap $r rshift ?or,xor,+",
    "$v $v ?simd.addSaturating,simd.subSaturating,simd.mulHigh",
    "$v $k ?simd.addSaturating,simd.subSaturating,simd.mulHigh",
    "$v.Nat32 $v.Nat32 simd.mulEven $V reinterpret",
    "$v.Int32 $v.Int32 simd.mulEven $V reinterpret",
    "$v.Nat64 $v.Nat64 ?simd.carrylessMulEven,simd.carrylessMulOdd $V reinterpret",
    "$v.aes $v.Nat8 ?15n8,31n8,143n8,255n8 and simd.lookup $V reinterpret",
    "$v.aes $vk.Nat8 simd.lookup $V reinterpret",
    "$v.aes $v.aes ?crypto.aesEncrypt,crypto.aesEncryptLast,crypto.aesDecrypt,crypto.aesDecryptLast $block",
    "$v.aes crypto.aesInverseMixColumns $block",
    "$v.sha $v.sha $v.sha crypto.sha256Rounds $block",
    "$v.sha $v.sha ?crypto.sha256Schedule1,crypto.sha256Schedule2 $block",
    "$v.sha ?Nat128,Int128 reinterpret $u $shift $block",
];

/// Each makes some bits of a vector of Wholes known, which lets the next operation take a shorter way.
pub const NARROWINGS: Templates = &[
    "$m and",
    "$vk and",
    "?15,127,255,65535,2147483647,4294967295i64 $T cast and",
    "$s rshift",
    "$w ?2,2,4 / rshift",
    "$w 2 / lshift $w 2 / ?0,0,1,-1 + rshift",
    "$w ?1,1,2 - rshift",
    "$V.like cast $V cast",
    "$V $indices simd.shuffle",
    "~",
];

pub const REAL_VECTORS: Templates = &[
    "$v ?sqrt,floor,ceil,round,trunc",
    "$v #2 / ?sqrt,floor,ceil,round,trunc",
    "$v ?sqrt,floor,ceil,round,trunc",
    "$v ?0.0,-0.0,1.0,-1.0,0.5,nan,infinity $T cast $op",
    "?0.0,-0.0,nan $T cast $v ?min,max,-",
    "$e ?sqrt,floor,ceil,round,trunc $v $op",
    "$v $v * $v ?+,-",
    "$v $clean $V.bits reinterpret $v.bits ?xor,+ $V reinterpret",
];

/// Each leaves a T.
pub const FROM_VECTORS: Templates = &[
    "$v $lane at",
    "$e $v $lane replace $lane at",
    "$v $v $indices simd.shuffle $lane at",
    "$pack $clean $V.bits reinterpret $lane.bits at $T cast",
    "$e $V cast $clean $V.bits reinterpret $lane.bits at $T cast",
    "$v.bits $V reinterpret $lane at",
    "$v $u Int32 cast $lanes 1 - and at",
    "$v $clean simd.maskBits $T cast",
    "$v $v $< simd.maskBits $T cast",
    "$v.bits ?simd.sum,simd.least,simd.greatest $T cast",
    "$v.bits ?simd.sum,simd.least,simd.greatest $T cast",
    "$u Nat32 cast $u ?Nat8,Nat16,Nat32,Nat64 cast bits.crc32c $T cast",
    "$u Nat32 cast $bytes 0 ?Nat8,Nat16,Nat32,Nat64 load bits.crc32c $T cast",
    "$u ?Nat8,Nat16,Nat32,Nat64 cast $u over cast bits.carrylessMul dup 8 rotr xor $T cast",
    "$u Nat64 cast $u Nat64 cast bits.carrylessMul 64 rshift $T cast",
];

pub const VECTOR_STATEMENTS: Templates = &[
    "$c [ $v $!va ] when",
    "$c [ $B $v ] [ $B $v ] if $vnew",
    "$v $v [ $Over ] dip $op $vnew",
    "$v $call $v $op $vnew",
    "$v $text print $v $op $vuse",
    "$v ?print,printLine",
    "$u %7 and [* $va $v $op $!va $B ] times",
    "$v $v $u %7 and [* swap $v $op $Over ] times $vnew $vnew",
    "$v 0 ?3,9 [* $j:; $j $T cast $op $c [ break ] when dup $indices simd.shuffle ] for $vnew",
    "$wide $v $clean $b $offset store $b2 $offset $V load $vuse",
    "$wide $b $offset $V load $v $clean $b2 $offset store $b $offset $V load $op $vuse",
    "$wide $b 4 $V load $item $b2 ?0,3,7 put $b 4 $V load $op $vuse",
    "$wide $b 4 $V load $item $b $span ?2,3,4 + put $v swap $op $vuse $b 4 $V load $vuse",
    "$wide $b ?3,7,9 at $v $clean $b2 $offset store $from $use $b ?3,7,9 at $from $use",
    "$wide $item $b $span ?0,1 + put $v $clean $b ?0,1,2 store $b $span ?0,1 + at $from $use",
    "$wide $v $clean $b 2 store $item $b2 $index put $b ?1,2,2,3 $V load $vuse",
    "$wide $v $clean $b 2 store $b ?2,2,3 $V load $vuse $b ?1,2,3,5 at $from $use",
    "$wide $b $offset $V load $b2 $offset store",
    "$wide $b 1 $V load $call $item $b2 ?0,4 3 slice fill $b 1 $V load $op $vuse",
    "$wide ?3,9 [* $b 0 $V load $v $op $clean $b 0 store $b2 $index at $from $a $op $!a ] times",
    "$wide ?3,9 [* $b 3 at $from $e $op $to $b 3 put $b2 $offset $V load $va $op $!va ] times",
    "$wide 0 $b size $span - 1 + [* $j:; $b $j $V load $va $op $!va $va $clean $b2 $offset store ] for",
    "$wide 0 $j:; [ $j $span + $b size <= ] [* $b $j $V load $v $op $clean $b $j store $j ?2,3,8 + $!j ] while",
];

pub const RISKY_VECTOR_STATEMENTS: Templates = &[
    "$v $v dynamic / $vuse",
    "$v.bits $v.bits dynamic mod drop",
    "$v $u dynamic at $use",
    "$e $v $lanes dynamic replace $vuse",
    "$wide 0 $b size $span - ?1,2 + [* $j:; $j printLine $v $clean $b $j ?0,1 + store ] for",
    "$wide 0 $j:; [ $j $b size < ] [* $b $j $V load $vuse $j ?4,8 + $!j ] while",
    "$bytes $u %3 and dynamic $V load $vuse",
];

pub const VECTOR_OFFSETS: Templates = &["?0,1,2,3,4,7,8", "$u %7 and", "dup size $span -"];

pub const RISKY_VECTOR_OFFSETS: Templates = &[
    "$u dynamic",
    "?-1,-4,-16,-32 $U cast dynamic",
    "dup size $span - 1 + dynamic",
    "?2147483647,2147483632,536870912,4294967296i64,2305843009213693952i64,18446744073709551616n128 dynamic",
];
