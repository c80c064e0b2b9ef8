//! Templates for slices, wide access to bytes, and buffers of records.

use super::Templates;

/// Each turns a buffer into a part of it, and keeps 8 elements if there are so many.
pub const VIEWS: Templates = &[
    "dup size 8 - 0 max ?1,1,2,3,4,8 min over size over - slice",
    "dup size 8 - 0 max $u %7 and Int32 cast min over size over - slice",
    "dup size 8 - 0 max $U cast $u %7 and min over size 8 min slice",
    "dup size 8 - 0 max over size 8 min $U cast slice",
    "%0 over size ?8,9,12 min slice",
    "dup size 9 >= [ ?0,1,1 8 slice ] when",
];

/// Ranges that may lie outside, or whose ends may wrap around.
pub const RISKY_VIEWS: Templates = &[
    "$u dynamic $u slice",
    "$u %15 and dynamic ?0,1,8 slice",
    "?0,1,2,8,9 dynamic $u %15 and slice",
    "?1,2,8 $U cast dynamic ?-1,-2,-8 $U cast slice",
    "?-1,-2,-8 $U cast dynamic ?1,2,8,9 $U cast slice",
    "?2147483647,4294967295n32,4294967296i64,18446744073709551615n64,18446744073709551616n128 dynamic ?0,1,8 slice",
    "?0,1 dynamic ?2147483647,4294967295n32,4294967304i64,18446744073709551615n64,18446744073709551624i128 slice",
    "dup size ?0,0,1 + dynamic ?0,0,1 slice",
];

/// Each pushes an index at which the bytes of a T lie inside the buffer on the stack.
pub const OFFSETS: Templates = &[
    "?0,1,2,3,4,5,7 8 $w 8 / - 0 max min",
    "?0,1,2,3,4,5,7 8 $w 8 / - 0 max min $U cast",
    "$u %7 and 8 $w 8 / - 0 max $U cast min",
    "dup size $w 8 / -",
    "dup size $w 8 / - $u %15 and Int32 cast min",
];

pub const RISKY_OFFSETS: Templates = &[
    "$u dynamic",
    "$u %15 and dynamic",
    "?-1,-2,-4,-8,-16 $U cast dynamic",
    "dup size $w 8 / - 1 + dynamic",
    "?2147483647,2147483644,4294967295n32,4294967296i64,9223372036854775807i64,18446744073709551616n128 dynamic",
];

pub(super) const BYTES: Templates = &[
    "$views $e $b $store $b2 $load $use",
    "$views $b $load $e $b2 $store $b $load $op $use",
    "$views $b ?0,1,3 at $from $use $e $b2 $store $b ?0,1,3 at $from $use",
    "$views $b 1 Nat32 load $item $b2 $index put $b 1 Nat32 load xor $T cast $use",
    "$views $x Nat32 cast $b 2 ?store,storeBig $e $b2 $store $b ?1,2,2,3 ?Nat32,Int32,Nat16,Int8 \
     ?load,loadBig $T cast $use",
    "$views $x Nat64 cast $b 0 store $item $b ?0,3,7 put $b ?0,0,4 ?Nat32,Int16 load $T cast $use $b 0 Nat64 \
     load $T cast $use",
    "$views $item $b 3 put $e $b $store $b 3 at $from $use",
    "$views $u %3 and Int32 cast $j:; $b $j Nat32 load $e Nat16 cast $b $j ?0,1,2,3 + store $b $j Nat32 load \
     - $T cast $use",
    "$views $b $load $item $b2 fill $b $load $op $use",
    "$views $b $load $b2 ?0,1,2 ?1,2,3,4,6 slice $b ?0,1,2 6 slice copy $b $load $op $use",
    "$views $b $load $use $B $b $load $use",
    "$views $e $b $store $call $b2 $load $use",
    "$views $e #15 and [* $b $load $e $op $b2 $store $B ] times",
    "$views ?9,12 [* $b ?0,1 at $from $e $op $to $b ?0,1 put $b2 $load $a $op $!a ] times",
    "$views ?9,12 [* $b 0 Nat32 load 3n32 * 1n32 + $b 0 store $b2 $index at $from $a + $!a ] times",
    "$views 0 $b size 3 - [* $j:; $b $j Nat32 ?load,loadBig $T cast $a $op $!a $item $b2 $index put ] for",
    "$views 0 $b size $b2 size min 1 - [* $j:; $b $j Nat16 load 1n16 + $b2 $j ?store,storeBig ] for",
    "$views 0 $j:; [ $j 4 + $b size <= ] [* $b $j Int32 load $T cast $use $j ?1,3,4 + $!j ] while",
    "$views $b text $f:; $e $b2 $store $f $b text = $T cast $use $f $load $use",
    "$text \"12345678\" concat $load $use",
    "$views $x ?Nat32,Int32,Nat64,Int64 cast $f:; 4 [ $j:; $f $j ?0,0,1,4 + 8 * rshift Nat8 cast $b $j put ] \
     unroll $b2 $load $use",
    "$views $x ?Nat32,Int32,Nat64 cast $f:; $b 7 at drop 4 [ $j:; $f $j 8 * rshift Nat8 cast $b ?3,4,7 $j - put ] \
     unroll $b2 [* $T cast $use ] each",
    "$views $u %15 and Int32 cast $j:; $b size $j - ?4,5,8 ?>,>= [ $b $j ?0,0,1 + Nat32 load $T cast $use ] when",
    "$views $u %15 and Int32 cast $j:; $j ?4,5,8 + $b size ?<,<= [ $b $j ?0,0,1 + Nat32 load $T cast $use ] when",
];

pub(super) const RISKY_BYTES: Templates = &[
    "$views 0 $b size ?0,2,3 - [* $j:; $j printLine $x Nat32 cast $b $j ?0,1 + store ] for",
    "$views $x #7 and $y #15 and [* $i:; $a $b $i $U ?load,loadBig $T cast + $!a ] for",
    "$views $b size $j:; [* $j ?1,4 - $!j $b $j Nat16 load $T cast $use $j 0 ?>,>= ] loop",
    "$views $x Int32 cast $j:; $j 0 >= [ $j 4 + $b size <= ] && [ $b $j ?Nat32,Nat64 load $T cast $use ] when",
    "$views $text $b copy",
    "$views $x Int32 cast ?15,-1,2147483647 and $j:; $b size $j - ?1,3,4,8 ?>,>=,< [ $b $j ?0,1,4,-1 + \
     ?Nat8,Nat16,Nat32 load $T cast $use ] when",
    "$views $x Int32 cast ?15,-1,2147483647 and $j:; $j ?1,3,4,8 + $b size ?<,<=,> [ $b $j ?0,1,4,-1 + \
     ?Nat8,Nat16,Nat32 load $T cast $use ] when",
    "$views $x Int32 cast ?15,-1,2147483647 and $j:; $y Int32 cast ?7,-1,2147483647 and $f:; $f $b size $j - \
     ?<,<= [ $j $f + $b size $< $T cast $use $b $j $f ?+,- ?0,1 - at $T cast $use $b $j $f slice size $T cast \
     $use ] when",
    "$views $x ?Int32,Nat32,Int64 cast ?15,-1 over cast and $f:; $b $f ?0,2,-2 $f cast + Nat32 load drop $b $f \
     ?0,1,2,3,4,5 $f cast + ?Nat8,Nat16 load $T cast $use",
];

pub(super) const SLICES: Templates = &[
    "$item $b fill",
    "$item $b $view fill",
    "$b 1 at $item $b2 ?0,1,2 ?0,1,5 slice fill $b 1 at = $T cast $use",
    "$b 0 $b size $b2 size min slice $b2 copy",
    "$b $u %3 and $u %3 and slice $b2 $u %3 and 4 slice copy",
    "$b 2 at $from $b2 ?0,1 ?1,2,4,7 slice $b ?0,1 7 slice copy $b 2 at $from $op $use",
    "( $item $item $item ) $b $view copy",
    "$b ?1,2 4 slice $f:; $b 2 at $from $use $item $f ?0,1,2 put $b 2 at $from $use",
    "$b $u %3 and 4 slice $f:; $item $f 1 put $item $b ?1,2,3 put $f 1 at $from $use",
    "$b 1 7 slice $f:; 0 7 [* $j:; $b $j at $f $j put ] for",
    "$b 1 7 slice $f:; ?9,12 [* $f 0 at $from $e $op $to $f 0 put $b 1 at $from $a $op $!a ] times",
    // One element, which a short slice may lack, is reached through that slice and through its source.
    "$b ?0,0,1 ?0,1,2,3,7 input slice $f:; $e #127 and #3 or $i:; [ $i #0 != ] [* $f size 1 > [ $f 1 at \
     $from $use ] when $b ?1,1,2 at $from $i $op $to $b ?1,1,2 put $i 1 rshift $!i ] while",
    "$b 0 ?0,1,2,3,7 input slice $f:; ?9,12 input [* $f size 2 > [ $f 2 at $from $use ] when $b 2 at $from $e $op $to \
     $b 2 put ] times $b 2 at $from $use",
    "$b $f:; [ $f size 0 > ] [* $f 0 at $from $use $B $f 1 $f size 1 - slice $!f ] while",
    "$b $f:; 4 [* $c [ $b2 $view $!f ] when $item $f 0 put $f 0 $f size 1 - 1 max slice $!f ] times $f 0 at \
     $from $use",
    "0 $b size 1 - [* $j:; $b $j 2 slice $f:; $f 0 at $f 1 put $B ] for",
    "$c [ $b 1 4 slice ] [ $b2 $view ] if $f:; $item $f 1 put $B $f [* $from $use ] each",
    "$buffer 2 3 slice $f:; $buffer drop $B $e $f 2 put $f [* $use ] each",
    "$t $f:; [ $f size 1 > ] [* $f 0 Nat16 load $T cast $use $f 2 $f size 2 - slice $!f ] while",
    "\"\" $f:; $e #3 and [* $f $text concat $!f $B ] times $f print",
    "$text ( \"12\" [ $B ] \"stk\" [ $B ] \"\" [ $B ] [ $B ] ) case",
    "0 $u %3 and Int32 cast 1 + [* $j:; $b $j ?0,1,2,4 + at $b2 $j ?0,1,3 + put ] for $b2 [* $from $use ] each",
    "40 $T buffer $f:; 0 40 [* $j:; $j $T cast $x + $f $j put ] for ?1,3 input [* 0 $u %31 and Int32 cast [* $j:; \
     $f $j ?0,1,5,8 + at $f $j ?0,1,2,7,8 + put ] for ] times #0 $f [* swap #3 * + ] each $use",
    "40 Nat8 buffer $f:; 0 40 [* $j:; $j Nat8 cast $f $j put ] for 2 input [* $f $u %7 and $u %31 and slice $f \
     ?0,3,8 32 slice copy ] times #0 $f [* $T cast swap #3 * + ] each $use",
    "40 Nat8 buffer $f:; 0 40 [* $j:; $j Nat8 cast $f $j put ] for $u %7 and Int32 cast $j:; 2 input [* $u %15 \
     and Int32 cast ?4,16 + [* $f $j at $f $j ?1,2,3,9 + put $j 1 + $!j ] times $j 7 and $!j ] times #0 $f [* $T \
     cast swap #3 * + ] each $use",
    "$views 0 $u %7 and Int32 cast ?0,1 + [* $j:; $x Nat8 cast $b $j put ] for $b2 [* $T cast $use ] each",
    "?1,4,16,17,70 $T buffer $f:; $e $f 0 put $B $f 0 at $f $f size 1 - at $op $use",
    "$e #3 and [* ?4,20 $T buffer $f:; $f 1 at $use $e $f $u %3 and put $B $f 1 3 slice [* $use ] each $e $f 1 \
     put ] times",
    "$buffer $f:; $e #3 and [* $f 1 at 8 $T buffer $f 1 at over 2 put $c [ dup $!f ] when 2 at $op $use $e $f 1 \
     put ] times",
    "40 Nat8 buffer $f:; 0 40 [* $j:; $j Nat8 cast $f $j put ] for $f $u %7 and Nat128 load $c [ 7n8 $f 9 put ] \
     when $f ?0,3,17 store $f ?1,2 Int128 load $f $u %15 and store #0 $f [* $T cast swap #3 * + ] each $use",
];

pub(super) const RISKY_SLICES: Templates = &[
    "$b $b2 copy",
    "$b $x dynamic $y slice size $T cast $use",
    "$b $x #15 and $y #15 and slice $f:; $item $f fill $f $index at $from $use",
    "0 $b size [* $j:; $j printLine $item $b $j ?1,2,3 slice fill ] for",
    "$t $x #7 and dynamic $y #7 and slice print",
    "$b 1 3 slice $index at $from $use",
    "$x #3 and $y #15 and [* $i:; $b $i $z #3 and ?+,- at $b2 $i put ] for $b2 [* $from $use ] each",
    "$views $x #3 and #1 - $y #15 and [* $i:; $z Nat8 cast $b $i put ] for $b2 [* $T cast $use ] each",
    "$x Int32 cast $j:; $b $j $b size $j - slice size $T cast $use",
];

pub(super) const RECORDS: Templates = &[
    "$record $records $index put",
    "$records $index at $field $use",
    "$records $f:; $u %7 and Int32 cast $j:; $f $j at $change $f $j put",
    "$records $f:; $f 1 at $record $records ?0,1,2 put $field $f 1 at $field $op $use",
    "$records $f:; $f 1 at $change $records $index put $f 1 at $records ?0,1 at ?=,!= $T cast $use",
    "$records $f:; $f 0 at $f 1 at $f 0 put $f 1 put",
    "$records $f:; $f 2 at $field $use $call $f 2 at $field $use",
    "$records $f:; ?3,9,12 [* $f 0 at $change $f 0 put $records ?0,1 at $field $a $op $!a $B ] times",
    "$records $f:; 0 $f size [* $j:; $f $j at $change $f $j put ] for",
    "$records [* $field $i:; $B ] each",
    "$records ?0,1,2 ?1,3,6 slice $records ?0,1,2 6 slice copy",
    "$record $records ?0,1,2 ?0,1,5 slice fill",
    "$records $index at printLine",
    // A value that was loaded from one buffer in the frame is used after the next has taken its place.
    "$x Nat128 cast $f:; 16 Nat8 buffer input ?2,3 [* 2 { wide: Nat128 ; } buffer over $f swap 0 store { wide: $y \
     Nat128 cast 1n128 or ; } over 1 input put 1 input at .wide $!f ] times 0 Nat64 load $f Nat64 cast + \
     $T cast $use",
];

pub(super) const RISKY_RECORDS: Templates = &[
    "$record $records $x dynamic put",
    "$records $x #15 and at drop",
    "$records $records copy",
    "$records $f:; 0 $f size 1 + [* $j:; $record $f $j put ] for",
];
