//! The shapes of code that programs are made of. To reach a new optimisation, add the idiom that it rewrites.
//!
//! A template is stk, split at spaces, for some schema T. `[*` opens the body of a loop. The holes are:
//!
//! | Hole | Filled with |
//! |---|---|
//! | `?a,b` | one of these words |
//! | `#3`, `%3` | that number in T, or in U, which is some Whole schema |
//! | `$T $U $Nat $Int $Wide` | a model: T, U, T's width with either sign, twice T's width |
//! | `$e $u $c` | an expression of T, of U, of Cond |
//! | `$any $real` | an expression of any schema, or of a Real one, converted to T |
//! | `$x $y $t` | a name or an input of T, or a Text; the same at each use |
//! | `$k $K $d` | a constant of T; the same one at each use; one that is not zero |
//! | `$s $r $w` | an Int32 below the width; the width less that; the width |
//! | `$p $m $W $W-1` | in T: 2 to the `$s`; one less; the width; one less |
//! | `$n` | a constant count in U, in range or not |
//! | `$op $shift $<` | a two-operand word that cannot fault; a shift or rotation; a comparison |
//! | `$i:; $i $!i` | defines, reads, assigns a name of T that other code may read; `$j` is of Int32; `$f` is hidden |
//! | `$a $!a` | reads, assigns some name of T |
//! | `$new $use` | names the T on the stack; observes it |
//! | `$B $cases $Cases` | statements; the operands of `case` with expressions, or with statements |
//! | `$b $b2` | a buffer in scope; another of that schema, or the same |
//! | `$item $from $to` | an expression of that buffer's schema; a conversion from that schema to T; and back |
//! | `$index` | an index, as a rule below 8, which is the usual least size of a buffer |
//! | `$text $buffer $bytes $compare` | any Text; any buffer of T; of Nat8; a comparison of any schema |

use stackc_lang::scalar::{Kind, ScalarSchema};

type Templates = &'static [&'static str];

/// Templates that a program favours or avoids together.
#[derive(Clone, Copy)]
pub enum Family {
    Arithmetic,
    Shifts,
    Masks,
    Algebra,
    Division,
    Conversions,
    Ranges,
    Choices,
    Memory,
    Reals,
    Logic,
    Branches,
    Loops,
    BufferLoops,
    Stores,
    Effects,
}

impl Family {
    pub const COUNT: usize = Self::Effects as usize + 1;

    pub const WHOLE: &[Self] = {
        use Family::*;
        &[Arithmetic, Shifts, Masks, Algebra, Division, Conversions, Ranges, Choices, Memory]
    };
    pub const REAL: &[Self] = &[Self::Reals, Self::Reals, Self::Choices, Self::Memory];
    pub const COND: &[Self] = &[Self::Logic, Self::Logic, Self::Logic, Self::Choices, Self::Memory];
    pub const STATEMENT: &[Self] = &[Self::Branches, Self::Loops, Self::BufferLoops, Self::Stores, Self::Effects];

    /// Those that seldom fault, and those that often do.
    pub fn templates(self) -> (Templates, Templates) {
        match self {
            Self::Arithmetic => (ARITHMETIC, &[]),
            Self::Shifts => (SHIFTS, &[]),
            Self::Masks => (MASKS, &[]),
            Self::Algebra => (ALGEBRA, &[]),
            Self::Division => (DIVISION, &["$e $e dynamic ?/,mod", "$e $x #3 and ?/,mod", "$k $x $y - ?/,mod"]),
            Self::Conversions => (CONVERSIONS, &[]),
            Self::Ranges => (RANGES, &[]),
            Self::Choices => (CHOICES, &["$c [ $text fail ] [ $e ] if"]),
            Self::Memory => (MEMORY, RISKY_MEMORY),
            Self::Reals => (REALS, &[]),
            Self::Logic => (LOGIC, &[]),
            Self::Branches => (BRANCHES, RISKY_BRANCHES),
            Self::Loops => (LOOPS, RISKY_LOOPS),
            Self::BufferLoops => (BUFFER_LOOPS, RISKY_BUFFER_LOOPS),
            Self::Stores => (STORES, RISKY_STORES),
            Self::Effects => (EFFECTS, RISKY_EFFECTS),
        }
    }
}

pub fn words(hole: &str, schema: ScalarSchema) -> Templates {
    match (hole, schema.kind()) {
        ("shift", _) => &["lshift", "lshift", "rshift", "rshift", "rshift", "rotl", "rotr"],
        ("<", _) => &["<", "<", "<=", ">", ">=", "=", "!="],
        (_, Kind::Cond) => &["and", "or", "xor", "=", "!="],
        (_, Kind::Real) => &["+", "-", "*", "/", "min", "max"],
        _ => &["+", "+", "-", "-", "*", "and", "or", "xor", "xor", "min", "max"],
    }
}

const ARITHMETIC: Templates = &[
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

const SHIFTS: Templates = &[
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
    "$x $s lshift $x $n rshift or",
    "$x $s lshift $y $r rshift or",
    "$x $y lshift $x $W $y - rshift ?or,xor,+",
    "$x $y $W-1 and lshift $x $y neg $W-1 and rshift ?or,or,xor,+",
    "$x $y $W-1 and rshift $x $W $y - $W-1 and lshift or",
    "[ $y $W-1 and $i:; $x $i ?lshift,rshift $x $W $i - ?lshift,rshift or ] call",
    "$x $x $s ?lshift,rshift xor",
];

const MASKS: Templates = &[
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

const ALGEBRA: Templates = &[
    "$x $x $op",
    "$x $y $op $x $op",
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

const DIVISION: Templates = &[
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

const CONVERSIONS: Templates = &[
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

const RANGES: Templates = &[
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
    "$e $k min $k max $k $op",
    "$e $m and $e $m and $op $k $< $T cast",
    "$e $m and $k $op $n rshift",
    "$e $d mod $k $op $k $< $T cast",
];

const CHOICES: Templates = &[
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

const MEMORY: Templates = &[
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

const RISKY_MEMORY: Templates = &[
    "[ $u Int32 cast $j:; $j ?0,-1 ?>=,> [ $j $b size ?<,<= ] && [ $b $j at $from ] [ $e ] if ] call",
    "[ $u Int32 cast $j:; $j $b size < [ $b $j at $from ] [ $e ] if ] call",
    "[ $u Int32 cast $j:; $j 0 >= [ $j $b size < ] && [ $b2 $j ?0,1 + at $from ] [ $e ] if ] call",
    "[ $u $f:; $f Nat8 cast 8n8 < [ $b $f at $from ] [ $e ] if ] call",
    "$b $u $b size $U cast mod at $from",
    "$b $b size ?0,1,8,9 - at $from",
    "( $k $k $k ) $u %3 and at",
];

pub const INDICES: Templates =
    &["$e #7 and", "$e #7 and", "$e #3 and ?0,1,4 $T cast +", "?0,1,2,3,7", "$e $Nat cast $w 3 - rshift"];

pub const RISKY_INDICES: Templates =
    &["$x dynamic", "$x #15 and", "$x #7 and #1 ?+,-", "$x #9 mod", "$x #8 min dynamic", "$x $w 3 - rshift"];

pub const SELECTORS: Templates = &["$x", "$x #7 and", "$e #7 and", "$e #15 and", "$e #9 mod"];

const REALS: Templates = &[
    "$e $e $op",
    "$e $e $op",
    "$e $k $op",
    "$k $e $op",
    "$e $k $op $k $op",
    "$x $x $op",
    "$e $e * $e ?+,-",
    "$e ?0.0,-0.0,1.0,-1.0,2.0,0.5,3.0 $T cast $op",
    "$e ?neg,abs,sqrt,floor,ceil",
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

const LOGIC: Templates = &[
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
];

pub const BUFFERS: Templates = &[
    "?8,8,9,16,33 $T buffer",
    "[ ?8,9,12,17 input $T buffer $f:; 0 $f size [* $j:; $k $j 1 and 0 = [ $y $op ] when $f $j put ] for $f ] call",
    "[ ?8,11 input $T buffer $f:; 0 8 [* $j:; ( $k $k $k $k $k $k $k $k ) $j at $f $j put ] for $f ] call",
    "$u %7 and %8 + $T buffer",
    "$c [ $buffer ] [ $buffer ] if",
    "$buffer input",
];

pub const RISKY_BUFFERS: Templates = &[
    "?0,1,7 $T buffer",
    "?0,1,7,-1,2147483648i64,4294967304n64,18446744073709551624n128 dynamic $T buffer",
    "$T Buffer",
    "$u %15 and %2 - dynamic $T buffer",
];

const BRANCHES: Templates = &[
    "$c [ $B ] ?when,unless",
    "$c [ $B ] [ $B ] if",
    "$c [ $B ] [ $B ] if",
    "$c [ $e $!a ] when",
    "$c [ $a $e $op $!a ] [ $B ] if",
    "$c [ $B $e ] [ $B $e ] if $new",
    "$e $i:; $i $k $< [ $B ] [ $B ] if",
    "$e $i:; $i $k $< [ $i $k $< ] && [ $B ] when",
    "$c $f:; $f [ $B ] when $f [ $B ] unless",
    "$Cases case",
    "$e $e [ $B ] dip $op $new",
];

const RISKY_BRANCHES: Templates = &[
    "$c [ $B $text fail ] [ $B ] if",
    "$c [ $u Int32 cast exit ] when",
    "$c assert",
    "$c $c or assert",
    "$e $i:; $i $k $< assert",
    "$c [ $c [ $text fail ] [ 7 exit ] if ] when",
];

const LOOPS: Templates = &[
    "?0,1,2,3,4,5,8,9 [* $B ] times",
    "$e #7 and ?0,0,2 $T cast - #7 min [* $B ] times",
    "#0 ?0,1,2,3,4,7,8,16 $T cast [* $i:; $B ] for",
    "#0 $e #7 and [* $i:; $B ] for",
    "$x $x $e #7 and + [* $i:; $B ] for",
    "$K $K ?1,4,7 $T cast + [* $i:; $B ] for",
    "$e #3 and $e #7 and [* $i:; $B ] for",
    "$e #0 $e #7 and [* $i:; $B $i $op ] for $new",
    "$e $e $e #7 and [* swap $e $op ] times $new $new",
    "$W #3 - $W ?0,1,2 $T cast + [* $i:; $a $e $i $shift xor $!a ] for",
    "#0 #7 [* $i:; $a $i $k * $k + $U cast $T cast xor $!a ] for",
    "$e #7 and $i:; [ $i #0 > ] [* $B $i #1 - $!i ] while",
    "#0 $i:; [* $B $i ?1,2,3 $T cast + $!i $i $x #7 and ?<,<= ] loop",
    "$x $i:; $i #5 + $f:; [ $i $f != ] [* $B $i #1 + $!i ] while",
    "$e #127 and $i:; [ $i #0 != ] [* $B $i ?1,2 rshift $!i ] while",
    "$e #85 and $i:; [ $i #0 != ] [* $B $i $i #1 - and $!i ] while",
    "0 $j:; [ $j 6 < [ $c ] && ] [* $B $j 1 + $!j ] while",
    "0 $j:; [* $B $j 1 + $!j $c $j 6 < and ] loop",
    "0 $f:; $e $i:; [ $f 7 < [ $i $k $< ] && ] [* $B $i $k ?+,- $!i $f 1 + $!f ] while",
    "2 [* $j:; $B ] unroll",
    "( $e $e ) [* $i:; $B ] each",
    "$text [* $T cast $i:; $B ] each",
];

/// Counters that may wrap around or run far, with an `assert` to end the loop.
const RISKY_LOOPS: Templates = &[
    "0 $f:; $e $e [* $i:; $B $f 1 + $!f $f 9 < assert ] for",
    "0 $f:; $e [* $B $f 1 + $!f $f 9 < assert ] times",
    "0 $f:; $K $e #7 and ?+,- $i:; [ $i $K $< ] [* $B $i ?1,2,3 $T cast ?+,- $!i $f 1 + $!f $f 9 < assert ] while",
    "0 $f:; $y #3 ?+,- $i:; [* $B $i #1 ?+,- $!i $f 1 + $!f $f 9 < assert $i $y $< ] loop",
    "$e #3 and [* $a $k $y dynamic / + $!a ] times",
    "#0 $e #3 and [* $i:; $B $a $e $i #2 - ?/,mod + $!a ] for",
];

const BUFFER_LOOPS: Templates = &[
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
    "$x #3 and [* $a $b2 $y #7 and at $from + $!a $B ] times",
];

const RISKY_BUFFER_LOOPS: Templates = &[
    "0 $b size ?0,1 + [* $j:; $item $b2 $j put ] for",
    "?0,1,-1 $b size [* $j:; $j printLine $b $j ?1,2 ?+,-,* at $from $use ] for",
    "$x #7 and $e [* $i:; $i printLine $item $b $i put ] for",
    "0 $j:; [ $j $b size <= ] [* $item $b $j put $j ?1,2,3 + $!j ] while",
    "$b size $j:; [* $j 1 - $!j $b $j at $from $use $j 0 ?>,>= ] loop",
    "$x #1 and [* $B $a $b $y dynamic at $from + $!a ] times",
    "0 $t size 1 + [* $j:; $t $j at printLine ] for",
];

const STORES: Templates = &[
    "$item $b $index put",
    "$item $b $index put",
    "$k $to $b $index put",
    "$u %7 and $f:; $b $f at $from $e $op $to $b $f put",
    "$b 3 at $from $item $b2 $index put $b 3 at $from $op $new",
    "$item $b $x #7 and put $item $b2 $y #7 and put $b $x #7 and at $from $new",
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

const RISKY_STORES: Templates = &[
    "$item $b $x dynamic put",
    "$item $b $x #15 and put $item $b $x #15 and #1 + put",
    "$b $x #15 and at drop",
    "$bytes $f:; $x Int32 cast 7 ?and,mod $j:; #0 4 [ $j + $f swap at $T cast swap 8 lshift or ] unroll $new",
    "$x Int32 cast $j:; $b $j ?1,8,2147483647 ?+,- at $from $new",
    "$e $x #3 and ?/,mod drop",
];

const EFFECTS: Templates = &[
    "$any ?print,printLine,printHex,printBits",
    "$e printLine",
    "$real printLine",
    "$c ?print,printLine",
    "$text ?print,printLine",
    "$t size 0 > [ $t $t size 1 - at printHex ] when",
    "$bytes $f:; $f read $T cast $use $f $index write",
    "[ 0 $f:; 8 [* $f 600000 input Nat8 buffer size + $!f ] times $f $T cast $use ] call",
];

const RISKY_EFFECTS: Templates =
    &["$bytes $x dynamic write", "$x #7 and #1 - argument print", "$t $index dynamic at print"];
