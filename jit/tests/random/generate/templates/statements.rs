//! Templates that leave the stack as they found it. Every loop ends, whatever fills its holes.

use super::Templates;

pub(super) const BRANCHES: Templates = &[
    "$c [ $B ] ?when,unless",
    "$c [ $B ] [ $B ] if",
    "$c [ $B ] [ $B ] if",
    "$c [ $e $!a ] when",
    "$c [ $a $e $op $!a ] [ $B ] if",
    "$c [ $B $e ] [ $B $e ] if $new",
    "$e $i:; $i $k $< [ $B ] [ $B ] if",
    "$e $i:; $i $k $< [ $i $k $< ] && [ $B ] when",
    "$relation [ $relation ] && [ $B $relation $T cast $use ] [ $relation $T cast $use ] if",
    "$c $f:; $f [ $B ] when $f [ $B ] unless",
    "$Cases case",
    "$e $e [ $Over ] dip $op $new",
    "( [ $c ] [ $B ] [ $c ] [ $B ] [ $B ] ) cond",
];

pub(super) const RISKY_BRANCHES: Templates = &[
    "$c [ $B $text fail ] [ $B ] if",
    "$c [ $u Int32 cast exit ] when",
    "$c assert",
    "$c $c or assert",
    "$e $i:; $i $k $< assert",
    "$c [ $c [ $text fail ] [ 7 exit ] if ] when",
    "$relation $relation ?and,or $c ?and,or [ $text fail ] ?when,unless $relation $T cast $use",
    "$relation [ $relation ] ?&&,|| [ $c ] ?&&,|| [ $text fail ] ?when,unless $relation $T cast $use",
];

pub(super) const LOOPS: Templates = &[
    "?0,1,2,3,4,5,8,9 [* $B ] times",
    "$e #7 and ?0,0,2 $T cast - #7 min [* $B ] times",
    "#0 ?0,1,2,3,4,7,8,16 $T cast [* $i:; $B ] for",
    "#0 $e #7 and [* $i:; $B ] for",
    "$x $x $e #7 and + [* $i:; $B ] for",
    "$K $K ?1,4,7 $T cast + [* $i:; $B ] for",
    "$e #3 and $e #7 and [* $i:; $B ] for",
    "$e #0 $e #7 and [* $i:; $Over $i $op ] for $new",
    "$e $e $e #7 and [* swap $e $op ] times $new $new",
    "$W #3 - $W ?0,1,2 $T cast + [* $i:; $a $e $i $shift xor $!a ] for",
    "#0 #7 [* $i:; $a $i $k * $k + $U cast $T cast xor $!a ] for",
    "$e #7 and $i:; [ $i #0 > ] [* $B $i #1 - $!i ] while",
    "#0 $i:; [* $B $i ?1,2,3 $T cast + $!i $i $x #7 and ?<,<= ] loop",
    "$x $i:; $i #5 + $f:; [ $i $f != ] [* $B $i #1 + $!i ] while",
    "$e #127 and $i:; [ $i #0 != ] [* $B $i ?1,2 rshift $!i ] while",
    "$e #85 and $i:; [ $i #0 != ] [* $B $i $i #1 - and $!i ] while",
    "0 $j:; [ $j 6 < [ $c ] && ] [* $B $j 1 + $!j ] while",
    "#0 $i:; 6 [* $i $k $< [ $i $k $op $!i ] when $i $use $B ] times",
    "$x #7 and $i:; $e #7 and [* $i $K $< $T cast $use $i $k $op $!i ] times $i $use",
    "?1,3 $T cast $i:; $e #7 and [* $i #0 $< $T cast $use $B $i #1 - $!i ] times",
    "$e #7 and [* $x $K $< [ $x #3 + printLine ] when $x #3 + $K #3 + $< $T cast $use ] times",
    "$e #7 and [* $x $p < [ $x ~ $use $B ] when $x ~ $s rshift $use ] times",
    "?1,2 $j:; $x #3 and #3 + [* $j 0 ?<,>= $T cast $j 2 ?/,rshift $T cast + $use $j 1 - $!j ] times",
    "0 $j:; [* $B $j 1 + $!j $c $j 6 < and ] loop",
    "0 $f:; $e $i:; [ $f 7 < [ $i $k $< ] && ] [* $B $i $k ?+,- $!i $f 1 + $!f ] while",
    "2 [* $j:; $B ] unroll",
    "( $e $e ) [* $i:; $B ] each",
    "$text [* $T cast $i:; $B ] each",
    "0 ?3,17,20 [* $j:; $a $j ?3,5 mod $T cast $op $!a $j 4 < [ $B ] when ] for",
    "0 ?2,3 [* $f:; 0 ?2,4 [* $j:; $a $f $j + $T cast $op $!a $B ] for ] for",
    "$e #7 and [* $a ( 1 3 7 ?2,31,32,64 ) $u %3 and at $shift $!a ] times",
];

/// Counters that may wrap around or run far, with an `assert` to end the loop.
pub(super) const RISKY_LOOPS: Templates = &[
    "0 $f:; $e $e [* $i:; $B $f 1 + $!f $f 9 < assert ] for",
    "0 $f:; $e [* $B $f 1 + $!f $f 9 < assert ] times",
    "0 $f:; $K $e #7 and ?+,- $i:; [ $i $K $< ] [* $B $i ?1,2,3 $T cast ?+,- $!i $f 1 + $!f $f 9 < assert ] while",
    "0 $f:; $y #3 ?+,- $i:; [* $B $i #1 ?+,- $!i $f 1 + $!f $f 9 < assert $i $y $< ] loop",
    "$e #3 and [* $a $k $y dynamic / + $!a ] times",
    "#0 $e #3 and [* $i:; $B $a $e $i #2 - ?/,mod + $!a ] for",
];

pub(super) const BUFFER_LOOPS: Templates = &[
    "$b [* $from $i:; $B ] each",
    "0 $b size [* $j:; $item $b $j put ] for",
    "0 $b size [* $j:; $b $j at $from $i:; $B $e $to $b $j put ] for",
    "0 $b size [* $j:; $a $b $j at $from $op $!a ] for",
    "0 ?4,8 [* $j:; $b $j at $from $e $op $to $b2 $j put ] for",
    "0 $b size $b2 size min [* $j:; $b2 $j at $b $j put ] for",
    "1 $b size [* $j:; $b $j 1 - at $from $e $op $to $b $j put ] for",
    "0 $b size 1 - [* $j:; $b $j 1 + at $b $j put $B ] for",
    "0 $b size 2 / [* $j:; $b $j 2 * at $b $j 2 * 1 + at $b $j 2 * put $b $j 2 * 1 + put ] for",
    "0 $b size [* $j:; $b $b size 1 - $j - at $from $use ] for",
    "#0 #8 [* $i:; $b $i at $from $use $item $b2 $index put ] for",
    "0 2 [* $f:; 0 4 [* $j:; $b $f 4 * $j + at $from $e $op $to $b $j 2 * $f + put ] for ] for",
    "$b size $j:; [ $j 0 > ] [* $j 1 - $!j $b $j at $from $use $B ] while",
    "0 $j:; [ $j $b size < [ $b $j at $from $k $< ] && ] [* $j ?1,2,3 + $!j ] while",
    "0 $j:; [ $j 3 + $b size < ] [* $b $j ?0,1,3 + at $from $use $j 4 + $!j ] while",
    "4 [* $b 0 at $from $e $op $to $b2 ?0,1 put ] times",
    "$e #15 and [* $b ?0,1 at $from $e $op $to $b ?0,1,2 put $b2 ?0,1 at $from $a $op $!a $B ] times",
    "?9,12,16 [* $b 0 at $from $b 1 at $from $op $to $b2 $index put $c [ $item $b 1 put ] when ] times",
    "0 $f:; 0 $b size [* $j:; $b $f at $from $a + $!a $a $to $b2 7 $j - 7 and put $f 1 + $!f ] for",
    "$x #3 and [* $a $b2 $y #7 and at $from + $!a $B ] times",
    "0 $j:; [ $j ?2,3,4 + $b size <= ] [* $b $j ?0,1 + at $from $use $B $j ?1,2,4 + $!j ] while",
    "0 $j:; [ $b size $j - ?2,3 >= ] [* $b $j 1 + at $from $a $op $!a $j ?1,2,3 + $!j ] while",
    "$e #15 and [* $c [ $b 0 at $from $e $op $to $b 0 put ] [ $B ] if $b 0 at $from $a $op $!a ] times",
    "$e #15 and [* $b 1 at $from $k $< [ $item $b 1 put $c [ $call ] when ] [ $c [ $item $b2 ?1,2 put ] when ] if \
     $b 1 at $from $use ] times",
    "$e #127 and $i:; [ $i #0 != ] [* $b 2 at $from $i $op $to $b 2 put $c [ $item $b 2 put ] when $B $i 1 rshift \
     $!i ] while $b 2 at $from $use",
    "0 18 [* $j:; $b ( 1 0 7 3 2 6 5 4 4 1 0 2 7 7 3 5 6 1 ) $j at at $from $a $op $!a $a $to $b2 $j 7 and put ] \
     for",
    "0 $j:; [ $j ?3,7 < ] [* $j 1 + $f:; $b $f at $b2 $j put $f $!j ] while $j $T cast $use",
    "0 $j:; [* $b $j at $b2 $j put $j ?1,1,2 + $!j $j $u %7 and Int32 cast < ] loop $b2 [* $from $use ] each",
];

pub(super) const RISKY_BUFFER_LOOPS: Templates = &[
    "0 $b size ?0,1 + [* $j:; $item $b2 $j put ] for",
    "?0,1,-1 $b size [* $j:; $j printLine $b $j ?1,2 ?+,-,* at $from $use ] for",
    "$x #7 and $e [* $i:; $i printLine $item $b $i put ] for",
    "0 $j:; [ $j $b size <= ] [* $item $b $j put $j ?1,2,3 + $!j ] while",
    "$b size $j:; [* $j 1 - $!j $b $j at $from $use $j 0 ?>,>= ] loop",
    "$x #1 and [* $B $a $b $y dynamic at $from + $!a ] times",
    "0 $e #15 and Int32 cast [* $j:; $item $b $j ?1,2,3,-1,-2,1073741824 * ?0,1,7,8,-1 + put ] for",
    "?7,8,9 $j:; [ $j ?0,1,-1 ?>,>= ] [* $a $b $j ?0,1 - at $from + $!a $j ?1,2,3 - $!j ] while",
    "?0,1,7 $f:; #0 $e #15 and [* $i:; $i $to $b $f put $f $y #3 and Int32 cast ?+,- $!f ] for",
    "$x #1 and $y #15 and [* $i:; $a $b $i $z #3 and ?+,-,* at $from + $!a ] for",
    "$x #15 and [* $c [ $b ?7,8,9 at $from $e + $to $b ?7,8,9 put ] when $b ?7,8 at $from $a + $!a ] times",
    "$y #3 and #1 + $f:; $x #7 and #1 - $i:; [ $i $z #15 and ?<,<= ] [* $item $b $i ?0,1,2 $T cast ?+,- put $i $f + $!i ] while",
    "?1,3,-1,2147483647 dynamic $f:; ?0,1,2,-1 $j:; [ $j $b size ?0,1 + < ] [* $item $b $j put $j $f + $!j ] while",
    "0 $t size 1 + [* $j:; $t $j at printLine ] for",
    "$x #7 and #2 - $i:; [ $i ?1,2,-1,-3 $T cast + $y #15 and ?<,<= ] [* $item $b $i ?0,1 $T cast + put $i ?1,2 \
     $T cast + $!i ] while",
    "?0,3,-2 dynamic $j:; [ ?8,12,-2147483647 dynamic $j - ?0,2 ?>,>=,!= ] [* $item $b $j put $j 1 + $!j ] while",
    "?0,2147483640 dynamic $j:; [ $j ?4,8 + ?12,2147483647 dynamic <= ] [* $item $b $j put $j ?1,4 + $!j ] while",
    "$x #15 and $f:; $y #15 and [* $c [ $b $f at $from $e $op $to $b $f put ] when $c [ $call ] when ] times",
    "$e #7 and [* $item $b ( 1 3 ?7,8,9,17 ?2,-1 ) $u %3 and at put ] times",
    "?0,1,-1 $j:; $x #15 and Int32 cast $f:; [* $item $b $j put $j ?1,2,4 + $!j $j $f ?<,<= ] loop",
];

pub(super) const STORES: Templates = &[
    "$item $b $index put",
    "$item $b $index put",
    "$k $to $b $index put",
    "$u %7 and $f:; $b $f at $from $e $op $to $b $f put",
    "$b 3 at $from $item $b2 $index put $b 3 at $from $op $new",
    "$item $b $x #7 and put $item $b2 $y #7 and put $b $x #7 and at $from $new",
    "$b 1 at $item $b2 ?1,1,2 put $from $x $op $new",
    "$b 1 at $Over $from $x $< $T cast $new",
    "$b input $f:; $b 2 at $from $use $item $f ?2,2,3 put $b 2 at $from $use",
    "$b input $f:; $item $b $x #7 and put $item $f $y #7 and put $b $x #7 and at $from $use",
    "$b input $f:; $x $to $b 1 put $y $to $f 1 put $b 1 at $from $use",
    "$b 1 at $from $use $x #3 and [* $b 1 at $from $use $item $b 1 put ] times $b 1 at $from $use",
    "$bytes $f:; $f 0 at Nat32 cast $f 1 at Nat32 cast 8 lshift or $x Nat8 cast $f ?0,1,2 put \
     $f 2 at Nat32 cast 16 lshift or $f 3 at Nat32 cast 24 lshift or $T cast $use",
    "$b 1 at $from $use $call $b 1 at $from $use",
    "$item $b 1 put $call $b 1 at $from $use",
    "$bytes $f:; $f 0 at Nat32 cast $f 1 at Nat32 cast 8 lshift or $bytes 2 at Nat32 cast 16 lshift or \
     $f $x #1 and #3 + at Nat32 cast 24 lshift or $T cast $use",
    "$bytes $f:; $bytes $x #3 and at Nat32 cast \
     3 [ 1 + $j:; $f $x #3 and $j $T cast + at Nat32 cast $j 8 * lshift or ] unroll $T cast $use",
    "$item $b 2 put $B $b 2 at $from $new",
    "$c [ $item $b $index put ] when $b $index at $from $new",
    "$bytes $f:; $u %3 and Int32 cast $j:; $f $j at $T cast $f $j ?1,1,2 + at $T cast ?8,8,9 lshift ?or,+,xor $new",
    "$bytes $f:; $u %3 and Int32 cast $j:; $f $j at $T cast $f $j 1 + at $T cast 8 lshift or \
     $f $j 2 + at $T cast 16 lshift or $f $j 3 + at $T cast 24 lshift or $new",
    "$bytes $f:; $f 0 at $T cast 24 lshift $f 1 at $T cast 16 lshift or $x Nat8 cast $f ?0,2,7 put \
     $f 2 at $T cast 8 lshift or $f 3 at $T cast or $new",
    "$bytes $f:; #0 ?2,3,4,8 [ $f swap at $T cast swap 8 lshift or ] unroll $new",
    "#0 ?2,4,8 [ $j:; $b $j at $from $j ?8,16,32 * lshift or ] unroll $new",
    "$bytes $f:; 4 [ $j:; $x $j 8 * rshift Nat8 cast $f $j put ] unroll $f [ Nat8 cast $T cast $use ] each",
];

pub(super) const RISKY_STORES: Templates = &[
    "$item $b $x dynamic put",
    "$item $b $x #15 and put $item $b $x #15 and #1 + put",
    "$b $x #15 and at drop",
    "$bytes $f:; $x Int32 cast 7 ?and,mod $j:; #0 4 [ $j + $f swap at $T cast swap 8 lshift or ] unroll $new",
    "$x Int32 cast $j:; $b $j ?1,8,2147483647 ?+,- at $from $new",
    "$e $x #3 and ?/,mod drop",
];

pub(super) const EFFECTS: Templates = &[
    "$any ?print,printLine,printHex,printBits",
    "$e printLine",
    "$real printLine",
    "$c ?print,printLine",
    "$text ?print,printLine",
    "$t size 0 > [ $t $t size 1 - at printHex ] when",
    "$bytes $f:; $f read $T cast $use $f $index write",
    "[ 0 $f:; 8 [* $f ?8,100,5000 input Nat8 buffer size + $!f ] times $f $T cast $use ] call",
];

pub(super) const RISKY_EFFECTS: Templates =
    &["$bytes $x dynamic write", "$x #7 and #1 - argument print", "$t $index dynamic at print"];

/// Some leave a loop or a function around the template.
pub(super) const EXITS: Templates = &[
    "$c [ $leave ] ?when,unless",
    "$c [ $B $leave ] when",
    "$c [ $B $leave ] [ $B ] if",
    "$c [ $c [ $leave ] [ $B $leave ] if ] when",
    "$buffer $f:; $c [ $e $f 0 put $leave ] when $f 0 at $use",
    "$e #7 and [* $B $c [ $leave ] when $B ] times",
    "#0 $e #7 and [* $i:; $i $k $< [ $B $leave ] when $B $c [ $leave ] when ] for",
    "$buffer [* $i:; $text $f:; $c [ $leave ] when $f size $T cast $use $B ] each",
    "$buffer $f:; 4 [* $buffer $!f $c [ $leave ] when $buffer $view $!f $B ] times $f 0 at $use",
    "0 $b size [* $j:; $b $j at $from $k $< [ $leave ] when $item $b2 $j 7 and put ] for",
    "?9,12 [* $b 0 at $from $e $op $to $b 0 put $c [ $leave ] when $item $b 1 put ] times",
    "0 3 [* $j:; 0 $b size [* $f:; $b $f at $from $x $< [ $leave ] when ] for $B $c [ $leave ] when ] for",
    "3 [* $j:; $buffer $f:; $c [ $leave ] when $B $f $j at $use ] unroll",
    "0 $j:; [* $j 1 + $!j $j 6 > [ break ] when $c [ $B continue ] when $B TRUE ] loop",
    "0 $j:; [ $j 1 + $!j $j 6 < [ $c ] && [ continue ] when $c [ break ] when $j 7 < ] [* $c [ continue ] \
     when $B ] while",
    "$e $buffer [* $op $c [ break ] when $e $op ] each $new",
    // Loops that do nothing but count, so that the code on their way out looks like a fill or a copy.
    "$views $u %7 and Int32 cast $f:; 0 $j:; [* $j $f ?=,>= [ $x Nat8 cast $b $j put break ] when $j 1 + $!j TRUE ] \
     loop $b2 [* $T cast $use ] each",
    "$views $u %7 and Int32 cast $f:; 0 $j:; [ TRUE ] [* $j $f ?=,>= [ $b2 $j at $b $j put break ] when $j 1 + $!j ] \
     while $b [* $T cast $use ] each",
    "40 $T buffer $f:; 0 $j:; [ TRUE ] [* $j ?19,33 input ?=,>= [ $x $f $j put break ] when $j 1 + $!j ] while \
     #0 $f [* swap #3 * + ] each $use",
    "$buffer 5 [* $c [ drop $buffer ?break,continue ] when $view ] times 0 at $use",
];

/// The host grants no files, so only the standard streams are open.
pub(super) const FILES: Templates = &[
    "?io.stdout,io.stderr $text io.write",
    "?io.stdout,io.stderr input $bytes io.write",
    "$bytes $f:; $f 1 at io.stdin $f $view io.read $T cast $use $f 1 at = $T cast $use",
    "io.stdin io.readAll [* $T cast $use ] each",
    "$text ?io.open,io.create,io.append $T cast $use $T cast $use io.reason print",
];

pub(super) const RISKY_FILES: Templates = &[
    "$c [ $text io.die ] when",
    "$c [ $text io.die ] unless",
    "TRUE input [ $text io.die ] when",
    "$c [ $u Int32 cast io.close ] when",
    "$c [ $u Int32 cast $e io.seek ] when",
    "$u Int32 cast $text io.write",
];
