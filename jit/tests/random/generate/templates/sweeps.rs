//! The parts of a sweep's loop. `k` is its Int32 index, `count` about its length, and `stop` some index within it.
//! `few` is the start of a constant Text.

use super::Templates;

/// Each has `…` where the body goes. `k` stays between 0 and `count`.
pub const SWEEP_LOOPS: Templates = &[
    "0 count [ k:; … ] for",
    "0 count [ k:; … ] for",
    "?1,3 count [ k:; … ] for",
    "0 ?8,32,33,64,100 [ k:; … ] for",
    "0i64 count Int64 cast [ wide:; k: wide Int32 cast; … ] for",
    "0n32 count Nat32 cast [ Int32 cast k:; … ] for",
    "k: 0; count [ … k 1 + !k ] times",
    "k: 0; [ k count ?<,<=,!= ] [ … k 1 + !k ] while",
    "k: 0; [ k ?1,4 + count < ] [ … k ?1,1,2,3,4 + !k ] while",
    "k: count; [ k ?0,1 ?>,>= ] [ … k ?1,1,1,2 - !k ] while",
    "k: count; [ k 0 != ] [ k 1 - !k … ] while",
    "k: 0; last: count; [ k last < ] [ … k 1 + !k last 1 - !last ] while",
    "k: 0; [ … k 1 + !k k count < ] loop",
    "k: 0; [ k count < [ $b k at $from $K != ] && ] [ … k 1 + !k ] while",
    "k: 0; [ k count < k stop != and ] [ … k 1 + !k ] while",
];

/// Each names a T.
pub const SWEEP_INPUTS: Templates = &[
    "$b k at $from $new",
    "$b k at $from $new",
    "$b k at $from $new $b2 k at $from $new",
    "$b k ?1,2,7,31 + at $from $new",
    "$b k at $from $new $b k 1 ?+,+,- at $from $new",
    "$b count k - at $from $new",
    "$b k stop + at $from $new",
    "$b k Int64 cast ?0i64,1i64 + at $from $new",
    "$b k ?2,2,4,8 * at $from $new",
    "$b k 2 * at $from $new $b k 2 * ?1,1,2,3 + at $from $new",
    "$b k ?3,3,4 * at $from $new $b k 3 * ?1,2,2,4 + at $from $new",
    "$b ?0,5,stop at $from $new",
    "bytes k $w 8 / * ?0,0,1 + $T load $new",
    "k $T cast $new",
    "k ?3,-5,65537 * stop + $T cast $new",
    "k stop < [ $b k at $from ] [ $e ] if $new",
    "$c [ $b k ?0,1 + at $from ] [ $e ] if $new",
];

pub const SWEEP_STORES: Templates = &[
    "$e $to $b k put",
    "$e $to $b k put",
    "$e $to $b k put",
    "$x $y $op $to $b k put",
    "$b k at $from $e $op $to $b k put",
    "$b k at $b2 k put",
    "$e $to $b k ?1,2,7,32 + put",
    "$e $to $b count k - put",
    "$b k at $b count k - at $b k put $b count k - put",
    "$c [ $e $to $b k put ] when",
    "$c [ $e $to $b k put ] [ $b k at $from $e $op $to $b2 k put ] if",
    "$c [ $c [ $e $to $b k put ] when ] [ $e $to $b k put ] if $b k at $from $new",
    "$e $to $b k ?2,4 * ?0,1 + put",
    "$e $to $b k 2 * put $e $to $b k 2 * 1 + put",
    "$c [ $e $to $b k 2 * 1 + put ] when $b k 2 * ?0,1 + at $from $to $b k 2 * put",
    "$b k 2 * ?0,1,1 + at $b k 2 * ?0,0,1 + at $b2 k 2 * 1 + put $b2 k 2 * put",
    "4 [ 3 swap - k 4 * + $b swap at ] unroll 4 [ ?0,1,2,3 xor k 4 * + $b2 swap put ] unroll",
    "$b k ?3,7,63,255 and at $from $e $op $to $b2 k put",
    "$b $x Nat8 cast at $b2 k put",
    "$e $to $b ?0,stop put",
    "$x $k ?<,>= [ $k ] [ $x ] if $to $b k put",
    "$x $y $< [ $x ] [ $y ] if $to $b k put",
    "$x $y $< [ $x $y - ] [ $y $x - ] if $to $b k put",
    "$x $y $< [ $x $y - ] [ #0 ] if $to $b k put",
    "$x $y ?+,- #-128 max #127 min $to $b k put",
    "$x $y ?+,- #0 max #255 min $to $b k put",
    "$x #0 max #255 min Nat8 cast bytes k put",
    "$x $y ?+,- $i:; $i #32767 > [ #32767 ] [ $i #-32768 < [ #-32768 ] [ $i ] if ] if $to $b k put",
    "$x $y ?+,- $i:; $i #0 < [ #0 ] [ $i #65535 > [ #65535 ] [ $i ] if ] if $to $b k put",
    "$x $y - abs $to $b k put",
    "$x ?Real32,Real64 cast dup + ?Nat8,Int8,Int16,Nat16,Int32,Nat32 cast $T cast $to $b k put",
];

/// Those that need T to be a Whole.
pub const SWEEP_WHOLE_STORES: Templates = &[
    "$x $y + #1 + 1 rshift $to $b k put",
    "$b k at Nat8 cast Int32 cast $b k 1 + at Nat8 cast Int32 cast + 1 + 1 rshift $T cast $to $b2 k put",
    "$b k at Nat16 cast Int32 cast $b k 1 + at Nat16 cast Int32 cast + 1 + 1 rshift $T cast $to $b2 k put",
    "$b k at ?Int8,Int16,Int32 cast stop 7 and rshift abs $T cast $to $b2 k put",
    "$x $y * ?8,16,17,32 rshift $to $b k put",
    "$x $d ?/,mod $to $b k put",
    "$x ?3,7,10,255 $T cast ?/,mod $to $b k put",
    "$x $k * $y $z * + ?1,8,9,24 rshift $to $b k put",
    "$x #97 >= [ $x #122 <= ] && [ $x #84 - #26 ?mod,/ #97 + ] [ $x ] if $to $b k put",
    "$x ?popCount,leadingZeros,trailingZeros $T cast $to $b k put",
    "$b k at ?byteSwap,bitReverse,abs,neg $b2 k put",
    "$x ?8,16,24,32 $shift #255 and $x ?8,16,24 lshift #65280 ?and,and,or or $x #-65536 and or $to $b k put",
    "$b k at ?8,16,32 rshift $b k at ?8,8,16,32 lshift or $b2 k put",
    "$x stop $shift $to $b k put",
    "$x $y $shift $to $b k put",
    "$x #97 >= [ $x #122 <= ] && [ $x #32 - ] [ $x ] if $to $b k put",
    "$e bytes k $w 8 / * store",
];

/// `total` is a T, and `tally` a Whole of some other schema.
pub const SWEEP_CARRIES: Templates = &[
    "total $e $op !total",
    "$x total ?+,min,max !total",
    "$c [ total $e $op !total ] when",
    "$c [ total $e + !total ] [ total $e - !total ] if",
    "$x total $< [ $x !total ] when",
    "total $x + $y + !total",
    "total $new $x !total",
    "$e !total",
    "total $new total #3 + !total",
    "$c [ tally 1 tally cast + !tally ] when",
    "$b k at tally cast tally ?+,+,xor,or,and,min,max !tally",
    "$e tally cast tally ?+,+,xor,and,min,max !tally",
    "$b k at tally cast $b2 k at tally cast ?*,*,- tally + !tally",
    "$b k at Int32 cast $b2 k at Int32 cast - abs tally cast tally + !tally",
    "$b k at Int16 cast Int32 cast $b2 k at Int16 cast Int32 cast * tally cast tally + !tally",
    "$e Nat64 cast $Nat cast popCount tally cast tally + !tally",
    "$c found ?or,and,xor !found",
    "$c [ ?TRUE,FALSE !found ] when",
    "$c [ TRUE !found ] [ $c [ ?TRUE,FALSE !found ] when ] if",
    "found [ $c ] ?&&,|| !found",
    "$c [ 1 tally cast !tally ] when",
    "$b ?0,stop at tally cast tally ?+,+,xor,or,and,min,max !tally",
    "bytes 0 at bytes stop at ?min,max,+ tally cast tally ?+,+,min,max !tally",
];

/// Each leaves or faults, as a rule only some way into the loop.
pub const SWEEP_EXITS: Templates = &[
    "$x $K = [ break ] when",
    "$b k at $b2 k at ?=,!= [ break ] when",
    "$b k at $b stop at = [ k Nat64 cast sum + return ] when",
    "k stop xor 0 = [ break ] when",
    "k stop >= $c and [ sum return ] when",
    "$c [ k stop > [ break ] when ] when",
    "k stop != assert",
    "k stop < $c or assert",
    "$x $K != assert",
    "$b 0 at $b2 stop at $< [ break ] when",
    "bytes 0 at bytes stop at $< [ sum return ] when",
    // Only the bounds check remains of these.
    "few ?0,5,k ?Nat8,Nat16,Nat64 load drop",
    "few ?0,0,5 Nat8 ?16,32 simd.Vector load drop",
];
