//! Templates that leave one value.

use super::Templates;

pub(super) const ARITHMETIC: Templates = &[
    "$e $e $op",
    "$e $e $op",
    "$e $e $op",
    "$e $k $op",
    "$e $k $op",
    "$k $e $op",
    "$e ?neg,abs,~,byteSwap,bitReverse",
    "$e ?popCount,leadingZeros,trailingZeros $T cast",
    "$e $e ?depositBits,extractBits",
    "$e $k ?depositBits,extractBits",
    "$e $e ?1,2,3,4 lshift + $k ?+,-",
    "$e ?2,3,4,5,8,9,10,15,17,24,-1,-2 $T cast * $e ?+,-",
];

pub(super) const SHIFTS: Templates = &[
    "$e $u $shift",
    "$k $u $shift",
    "$e $n $shift",
    "$e $s $shift",
    "$e $s $shift $n $shift",
    "$e $s ?lshift,rshift $s ?lshift,rshift",
    "$e $e $W-1 and $shift",
    "$e $u ?7,15,31,32,63,64,127,255 $U cast and $shift",
    "$e $e $W-1 and #1 ?+,- $shift",
    "$e $e $W mod $shift",
    "$e $e $W ?min,max $shift",
    "$e $W $e $W-1 and - $shift",
    "$e $e ?popCount,leadingZeros,trailingZeros $shift",
    "$e $e $W-1 and $U cast $shift",
    "$x $s lshift $x $r rshift ?or,or,xor,+",
    "$x $s rshift $x $r lshift ?or,or,xor,+",
    "$x $s lshift $x $r ?-1,1 + rshift or",
    "$x $s lshift $x $n rshift or",
    "$x $s lshift $y $r rshift or",
    "$x $y lshift $x $W $y - rshift ?or,xor,+",
    "$x $y $W-1 and lshift $x $y neg $W-1 and rshift ?or,or,xor,+",
    "$x $y $W-1 and rshift $x $W $y - $W-1 and lshift ?or,or,xor,+",
    "[ $y $W-1 and $i:; $x $i lshift $x $W $i - rshift ?or,xor,+ ] call",
    "$x $y $W-1 and lshift $x $W $y - rshift or",
    "$x $y $W-1 and lshift $x $z $W-1 and rshift ?or,xor,+",
    "$x $y $W-1 and $shift $z $W-1 and $shift",
    "$x $y lshift $x $z rshift ?or,xor,+",
    "$x #1 $y $W-1 and lshift #1 - and",
    "$x $y $W-1 and rshift $x $W $y - $W-1 and lshift or",
    "[ $y $W-1 and $i:; $x $i ?lshift,rshift $x $W $i - ?lshift,rshift or ] call",
    "$x $x $s ?lshift,rshift xor",
];

pub(super) const MASKS: Templates = &[
    "$e $m and",
    "$e $m ~ and",
    "$e $k and $k ?and,or,xor,+",
    "$e $k or $k ?and,or,xor,-",
    "$e $n rshift $m and",
    "$e $m and $n $shift",
    "$e $k and $s $shift $k and",
    "$e $m and $e $m ~ and ?or,+,xor",
    "$e $e ~ ?and,or,xor",
    "$e ~ $e ?and,or,xor",
    "$x $x #1 - ?and,xor,or",
    "$x $x neg and",
    "$e #1 $u lshift #1 - and",
    "$e #1 $e $W-1 and lshift #1 - and",
    "$e #-1 $u lshift ~ and",
    "$e #1 $u lshift ?or,xor,and",
    "$e #1 $e $W-1 and lshift ~ and",
    "$e $u rshift #1 and",
    "$e #1 and neg $e and",
    "$e ?255,65535,4294967295i64 $T cast and",
    "$x $y and $x ~ $e and ?xor,or",
    "$x $y and $x $K and xor $y $K and xor",
];

pub(super) const ALGEBRA: Templates = &[
    "$x $x $op",
    "$x $y $op $x $op",
    "$x $y $op $z $op",
    "$x $y $op $y $op",
    "$x $y $op $y $x $op $op",
    "$e ?0,1,-1 $T cast $op",
    "?0,1,-1 $T cast $e $op",
    "$e $k $op $k $op",
    "$k $e $op $k $op",
    "$e $K $op $K $op",
    "$e $k + $e $k + $op",
    "$e $k + $k *",
    "$e $k * $k *",
    "$e $k ?+,- $n lshift",
    "$e $p *",
    "$e ?neg,~,abs,byteSwap,bitReverse ?neg,~,abs,byteSwap,bitReverse",
    "$e ?neg,~ $e ?neg,~,abs $op",
    "$e $e neg ?+,-,*",
    "$e $e + $e + $e +",
    "$e $e xor $e xor $e xor",
];

pub(super) const DIVISION: Templates = &[
    "$e $d ?/,mod",
    "$e $p ?/,mod",
    "$e ?3,5,7,10,-1,-3,-7,1,2,100 $T cast ?/,mod",
    "$e $m and $d ?/,mod",
    "$e $n rshift $d ?/,mod",
    "$e $e #1 or ?/,mod",
    "$e $e $m and #1 or ?/,mod",
    "$e $m and $e $m and #1 + ?/,mod",
    "$x $y #1 or / $x $y #1 or mod $op",
    "$x #0 != [ $e $x ?/,mod ] [ $e ] if",
    "$x #0 > [ $e $x ?/,mod ] [ $e ] if",
    "$e $Wide cast $e $Wide cast * $e #1 or $Wide cast ?/,mod $T cast",
    "$e $d / $d ?/,mod,*",
];

pub(super) const CONVERSIONS: Templates = &[
    "$u $T cast",
    "$any",
    "$real",
    "$e $U cast $T cast",
    "$e ?Int8,Nat8,Int16,Nat16,Int32,Nat32,Int64,Nat64 cast $T cast",
    "$u ?Int8,Nat8,Int16,Nat16,Int32,Nat32,Int64,Nat128 cast $T cast",
    "$u $T cast $u $T cast $op",
    "$e $U cast $u ?+,-,*,and,xor $T cast",
    "$e $Nat reinterpret $n rshift $T reinterpret",
    "$e $Int reinterpret $n rshift $T reinterpret",
    "$e $Wide cast $e $Wide cast * $w rshift $T cast",
    "$e $Wide cast $k $Wide cast * dup $w rshift xor $T cast",
    "$e $Wide cast $e $Wide cast ?+,- $n rshift $T cast",
    "$e $Wide cast $w lshift $e $Nat cast $Wide cast or $u $shift $T cast",
    "$c $T cast",
    "$e $c $T cast ?+,-,*,and",
    "$c $T cast neg $e and",
    "$text size $T cast",
    "$text $T parse $T cast +",
    "argumentCount $T cast",
];

pub(super) const RANGES: Templates = &[
    "$x $K $< [ $x $K $< $T cast ] [ $x $k $< $T cast ] if",
    "$x $k $< [ $x $k $op ] [ $x $d ?/,mod ] if",
    "$x $W $< [ $e $x $shift ] [ $e ] if",
    "$x $W < [ $x #0 >= ] && [ $e $x $shift ] [ $e $x $shift ] if",
    "$x $p $< [ $x $m and ] [ $x $s rshift ] if",
    "$x #0 $< [ $x $p ?/,mod ] [ $x $n rshift ] if",
    "$x #0 $< [ $x neg ] [ $x ] if",
    "$x #0 $< [ $x $U cast $T cast ] [ $x abs ] if",
    "$x #0 $< [ $x ?leadingZeros,trailingZeros $T cast ] [ $W ] if",
    "$x $y $< [ $x ] [ $y ] if",
    "$x $y $< [ $x $y - ] [ $y $x - ] if",
    "$x $y $< [ $x $y $< $T cast ] [ $y $x $< $T cast ] if",
    "$x $y $< [ $x #1 + $y $< $T cast ] [ $x $y #1 - $< $T cast ] if",
    "$relation [ $relation $T cast ] [ $relation $T cast #2 + ] if",
    "$relation [ $relation ] && [ $relation ] && [ $relation $T cast ] [ $relation $T cast #2 + ] if",
    "$relation [ $relation ] ?&&,|| [ $relation $T cast ] [ $relation $T cast #2 + ] if",
    "$relation $relation ?and,or [ $relation $T cast ] [ $relation $T cast #2 + ] if",
    "$relation [ $x $y $op ] [ $x $U cast $T cast ] if $x $y $op xor",
    "$relation [ $x $m and $n $shift ] [ $x #1 + ] if $x $m and $n $shift +",
    "$x $p $< [ $x #1 + ] [ $y ] if $x #1 + $p $< $T cast +",
    "$x $K $< [ $x #3 + ] [ $y ] if $x #3 + $K #3 + $< $T cast +",
    "$x $K ?>,>= $x $K ?1,2,5 $T cast + ?<,<= ?and,and,or $T cast",
    "$x $K ?<,<= [ $x $K ?1,2,5 $T cast + ?>,>= ] || $T cast",
    "$x $Nat cast $k $Nat cast $< $x $Int cast $k $Int cast $< ?and,or $T cast",
    "$x $s rshift $x $< $T cast",
    "$x $y ?<,<= [ $y $z ?<,<= ] && [ $x $z $< $T cast ] [ #2 ] if",
    "$e $k min $k max $k $op",
    "$e $m and $e $m and $op $k $< $T cast",
    "$e $m and $k $op $n rshift",
    "$e $d mod $k $op $k $< $T cast",
];

/// Chains of these decide one another, with signs, widths and wrapping to get wrong.
pub const RELATIONS: Templates = &[
    "$x $y $<",
    "$x $y $<",
    "$y $z $<",
    "$x $z $<",
    "$y $x $<",
    "$x #0 ?>=,>,<",
    "$y #0 ?>=,>,!=",
    "$x $K $<",
    "$y $K $<",
    "$x $Nat cast $y $Nat cast $<",
    "$x $Int cast $y $Int cast $<",
    "$y $Nat cast $z $Nat cast $<",
    "$x $Int cast $z $Int cast $<",
    "$x $U cast $y $U cast $<",
    "$x $Wide cast $z $Wide cast $<",
    "$x #1 ?+,- $y $<",
    "$x $K - $x $<",
    "$x $y #1 - $<",
    "$x $s rshift $y $<",
    "$x $y + 1 rshift $y $<",
    "$z $y #1 or mod $y #1 or $<",
];

pub(super) const CHOICES: Templates = &[
    "$c [ $e ] [ $e ] if",
    "$c [ $e ] [ $e ] if",
    "$c [ $k ] [ $k ] if",
    "$c [ $x ] [ $y ] if",
    "$e $c [ $e $op ] ?when,unless",
    "$c [ $x $k $op ] [ $y $k $op ] if",
    "$c [ $c [ $e ] [ $x ] if ] [ $x ] if",
    "$c [ ( $e $x ) ] [ ( $x $e ) ] if unwrap $op",
    "$x $y $c [ swap ] when $op",
    "$cases case",
    "$e $u %7 and [* $e $op ] times",
];

pub(super) const MEMORY: Templates = &[
    "$b $index at $from",
    "$b $index at $from",
    "$b $index at $from $e $op",
    "$e $b $index at $from $op",
    "$b $u Nat32 cast $b size Nat32 cast mod at $from",
    "[ $u Int32 cast $j:; $j 0 >= [ $j $b size < ] && [ $b $j at $from ] [ $e ] if ] call",
    "( $k $k $k $k $k $k $k $k ) $index at",
    "( $e $k $x $y ) $u %3 and at",
    "[ $buffer $f:; $e $f $index put $f $index at ] call",
    "$x $b [* $from $op ] each",
];

pub(super) const RISKY_MEMORY: Templates = &[
    "[ $u Int32 cast $j:; $j ?0,-1 ?>=,> [ $j $b size ?<,<= ] && [ $b $j at $from ] [ $e ] if ] call",
    "[ $u Int32 cast $j:; $j $b size < [ $b $j at $from ] [ $e ] if ] call",
    "[ $u Int32 cast $j:; $j 0 >= [ $j $b size < ] && [ $b2 $j ?0,1 + at $from ] [ $e ] if ] call",
    "[ $u $f:; $f Nat8 cast 8n8 < [ $b $f at $from ] [ $e ] if ] call",
    "$b $u $b size $U cast mod at $from",
    "$b $b size ?0,1,8,9 - at $from",
    "( $k $k $k ) $u %3 and at",
];

pub const INDICES: Templates = &[
    "$e #7 and",
    "$e #7 and",
    "$e Int32 cast ?29,30 rshift 4 +",
    "$e Int64 cast 4i64 mod 3i64 +",
    "$e #3 and ?0,1,4 $T cast +",
    "?0,1,2,3,7",
    "$e $Nat cast $w 3 - rshift",
];

pub const RISKY_INDICES: Templates = &[
    "$x dynamic",
    "$x Nat128 cast 64 lshift dynamic 3n128 +",
    "$x #15 and",
    "$x #7 and #1 ?+,-",
    "$x #9 mod",
    "$x #8 min dynamic",
    "$x $w 3 - rshift",
];

pub const SELECTORS: Templates = &["$x", "$x #7 and", "$e #7 and", "$e #15 and", "$e #9 mod"];

/// Loads that instruction selection can fold into each kind of instruction.
pub(super) const OPERANDS: Templates = &[
    "$x $buffer $index at ?+,-,*,and,or,xor",
    "$buffer $index at ?popCount,leadingZeros,trailingZeros $T cast",
    "$buffer $index at ?popCount,leadingZeros,trailingZeros $T cast",
    "$buffer $index at $x $W-1 and ?lshift,rshift,rshift",
    "$buffer $index at $s ?rotl,rotr",
    "$x ~ $buffer $index at and",
    "$x $buffer $index at ?depositBits,extractBits",
    "$buffer $index at #1 $x $W-1 and lshift #1 - and",
    "$x $buffer $index at and #0 ?=,!= $T cast",
    "$x ( $d $d $d $d ) $u %3 and at ?/,mod",
    "$x $Wide cast $buffer $index at $Wide cast * $w rshift $T cast",
    "[ $buffer $f:; $f 1 at $k ?+,and,or,xor $f 1 put $f $u %1 and at ] call",
    "[ $buffer $f:; $f 1 at $x ?+,-,and,or,xor $f 1 put $f $u %1 and at ] call",
];

pub(super) const REALS: Templates = &[
    "[ $buffer input $f:; $x $f 0 at - $f 1 at / $f 2 at min $f 3 at max $f 4 at * $f 5 at + ] call",
    "[ $buffer input $f:; $x $f 0 at ?>,>= $f 1 at $y ?<,<= xor $x $f 2 at ?=,!= xor $T cast ] call",
    "$e $e $op",
    "$e $e $op",
    "$e $k $op",
    "$k $e $op",
    "$e $k $op $k $op",
    "$x $x $op",
    "$e $e * $e ?+,-",
    "$e ?0.0,-0.0,1.0,-1.0,2.0,0.5,3.0 $T cast $op",
    "$e ?0x1p-1022,0x1p-1023,0x1p1022,0x1p1023,-0x1p-126,0x1p-127,0x1p126,-0x1p127,-4.0,6.0 $T cast /",
    "$e ?neg,abs,sqrt,floor,ceil,round,trunc",
    "$e ?neg,abs $e neg $op",
    "$x $y $< [ $x ] [ $y ] if",
    "$x #0 $< [ $x neg ] [ $x ] if",
    "$u $T cast",
    "$any",
    "$real",
    "$e $U cast $T cast",
    "$e Real32 cast $T cast",
    "$u $Nat cast $T reinterpret",
    "$e #-9 max $Int reinterpret $T cast",
    "$text $T parse drop",
];

pub const COMPARISON: &str = "$compare";

pub(super) const LOGIC: Templates = &[
    COMPARISON,
    COMPARISON,
    COMPARISON,
    COMPARISON,
    COMPARISON,
    "$e ~",
    "$e $e $op",
    "$e $k $op",
    "$x $x $op",
    "$e [ $e ] ?&&,||",
    "$e [ $e ] ?&&,|| [ $e ] ?&&,||",
    "$e $U cast ?0,1 $U cast ?=,!=,>",
    "$text $text ?=,!=",
];

pub const COMPARISONS: Templates = &["$e $e $<", "$e $k $<", "$e $k $<", "$k $e $<", "$e #0 $<", "$x $x $<"];

pub const WHOLE_COMPARISONS: Templates = &[
    "$e $k and #0 $<",
    "$e $p and #0 ?=,!=",
    "$e $K and $K ?=,!=",
    "$e $e ?and,-,xor,+,or #0 $<",
    "$e $u rshift #1 and #0 ?=,!=",
    "$e #1 $u lshift and #0 ?=,!=",
    "$e $k $op $k $<",
    "$e $n $shift $k $<",
    "$e $d mod #0 $<",
    "$x $y ?+,- $x $<",
    "$x $k + $x $<",
    "$x $k $< $x $k $< ?and,or",
    "$x $k $< [ $x $k $< ] ?&&,||",
    "$u $T cast $k $<",
    "$u $T cast $u $T cast $<",
    "$e $m and $m $<",
    "$e ?popCount,leadingZeros,trailingZeros $w $<",
];

/// The first so many templates for a Text or a buffer hold no other.
pub const FLAT: usize = 3;

pub const TEXTS: Templates = &[
    r#"?"12","-7","0xFF","2.5","stk","","abcdefghijklmnopq""#,
    r#"?"12","300","1e400","stk","stj","" input"#,
    "?0,1,2,3 argument",
    "$c [ $text ] [ $text ] if",
    "$u %3 and argument",
    "$text $text concat 0 over size 20 min slice",
    "$text dup size $u %3 and Int32 cast min over size over - slice",
    "$bytes text",
    "( $u $c ) ?\"{}{}\",\"{:#06x}{:>6}\",\"{:+}|{:.1}\" format 0 over size 20 min slice",
    "( $scalar $text ) ?\"{}{}\",\"{:*^9}{:4.2}\" format 0 over size 20 min slice",
];

pub const BUFFERS: Templates = &[
    "?8,9,12,16,17 $T buffer",
    "[ ?8,9,12,17 input $T buffer $f:; 0 $f size [* $j:; $k $j 1 and 0 = [ $y $op ] when $f $j put ] for $f ] call",
    "[ ?8,11,16 input $T buffer $f:; 0 8 [* $j:; ( $k $k $k $k $k $k $k $k ) $j at $f $j put ] for $f ] call",
    "$u %7 and %8 + $T buffer",
    "$c [ $buffer ] [ $buffer ] if",
    "$buffer input",
    "?8,9,17 input $T buffer $x over fill",
];

pub const RISKY_BUFFERS: Templates = &[
    "?0,1,7 $T buffer",
    "?0,1,7,-1,2147483648i64,4294967304n64,18446744073709551624n128 dynamic $T buffer",
    "$T Buffer",
    "$u %15 and Int8 cast 2i8 - $U cast %13 min dynamic $T buffer",
];
