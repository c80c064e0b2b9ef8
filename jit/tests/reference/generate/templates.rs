//! Pieces of programs, with holes. Tokens are separated by spaces.
//!
//! | Token | Stands for |
//! |---|---|
//! | `[`, `?[`, `f[` | a block that is expanded in place; one that may be a run-time branch or loop; a function's body |
//! | `%name` | a name that belongs to this use of the template |
//! | `$X` | an expression of the type `X` |
//! | `$body:X` | definitions and statements, and then such an expression |
//! | `$consume:X`, `$bind:X` | code that takes such a value and shows it; a label that names it |
//! | `$model:X`, `$header:X` | its model; for a block, the inputs, outputs and options of a function |
//! | `$statements`, `$observe` | statements; code that shows every variable |
//! | `$yes`, `$no`, `$count`, `$again`, `$end`, `$chain`, `$shift` | a template from the table of that name |
//! | `$break`, `$continue`, `$return` | code that comes to that word, by a template from `WAYS_OUT` |
//! | `$views`, `$access` | a template from the table of that name, with types of its own |
//! | `$hide` | `dynamic`, which keeps a fault from being an error while checking |
//! | `$deferred` | a block of the type `T` that uses a later definition |
//!
//! `T` is the type that is wanted. `A` is any type, `P` one without blocks, `S` a scalar, `N` a number and `W` a Whole.
//! `E` has only scalars and Texts in it. `R` has only scalars, and is a tuple or a record if the program has such a type.
//! `B`, `U` and `Y` are buffers of `S`, `T` and Nat8. `i`, `y`, `r`, `c` and `t` are Int32, Nat8, a Real, Cond and Text.
//! [`super::vectors`] has more.

pub type Table = &'static [&'static str];

/// Any value, made inside a scope, branch side or pass, and left for the code after it.
pub const ESCAPES: Table = &[
    "[ $body:T ] call",
    "[ $body:T ] call",
    "( $body:T ) unwrap",
    "( $A $body:T ) dup 1 at swap 0 at $consume:A",
    "{ %v: [ $body:T ] call ; } .@%v",
    "$A [ $body:T ] dip $consume:A",
    "$A [ $bind:A $body:T ] keep $consume:A",
    // Branches that the checker decides.
    "TRUE [ $body:T ] [ \"unchecked\" compileError ] if",
    "FALSE [ $body:T ] unless",
    "2 ( 1 [ undefined ] 2 [ $body:T ] [ 1 TRUE + ] ) case",
    // Branches of which one side goes on.
    "$yes ?[ $body:T ] ?[ $end ] if",
    "$no ?[ $end ] ?[ $body:T ] if",
    "$yes ?[ $body:T $no ?[ dup $consume:T $end ] when ] ?[ $body:T $consume:T $end ] if",
    "$yes Int32 cast ( 0 ?[ $end ] 1 ?[ $body:T ] ?[ $end ] ) case",
    "$no Nat8 cast ( 1n8 ?[ $end ] 7n8 ?[ $end ] ?[ $body:T ] ) case",
    // Unrolled passes, and words that expand themselves.
    "1 [ $bind:i $body:T ] unroll",
    "2 [ $bind:i $body:T ] unroll swap $consume:T",
    "( $A $A ) [ $bind:A $body:T ] each $consume:T",
    "[ %w: [ %k: ; [ $body:T ] call %k 0 > [ %k 1 - %w swap $consume:T ] when ] ; 1 %w ] call",
    // The test of a `while`, whose last pass leaves its values.
    "?[ $body:T FALSE ] ?[ $consume:T ] while",
    "[ %n: $count ; ?[ $body:T $again ] ?[ $consume:T $statements ] while ] call",
    "[ %n: $count ; ?[ $body:T %n 0 > ] ?[ $consume:T %n 1 - !%n ] while ] call",
    "[ %n: $count ; ?[ $body:T $body:A $again ] ?[ $consume:A $consume:T ] while $consume:A ] call",
    "[ %n: $count ; $P ?[ $bind:P $body:T $again ] ?[ $consume:T $body:P ] while ] call",
    "$count ?[ %n: ; $body:T %n %n 0 > ] ?[ swap $consume:T 1 - ] while drop",
    "?[ $body:T $no ] ?[ $consume:T $end ] while",
    "$A ?[ $bind:A $body:T $no ] ?[ $end ] while",
    "[ %n: $count ; $chain ?[ $body:T $again ] ?[ $consume:T $shift ] while ] call",
    // Early exits, of which one brings the value out.
    "3 ?[ $bind:i $body:T $break ] unroll",
    "3 ?[ 1 = ?[ $body:T $break ] when $no ?[ $continue ] when $statements ] unroll",
    "2 ?[ $bind:i $yes ?[ $body:T $break ] when $end ] unroll",
    "1 ?[ $bind:i $yes ?[ $body:T $continue ] when $end ] unroll",
    "( $A ) ?[ $bind:A $body:T $c ?[ dup $consume:T $break ] when $c ?[ $continue ] when dup $consume:T ] each",
    "[ %n: $count ; ?[ $body:T $again ] ?[ $c ?[ $statements $break ] when $consume:T ] while ] call",
    "[ %n: $count ; ?[ $body:T $c ?[ $break ] when $again ] ?[ $consume:T $c ?[ $continue ] when $statements \
     ] while ] call",
    "( ?[ $no ] ?[ $end ] ?[ $yes ] ?[ $body:T ] ?[ $end ] ) cond",
    "$T ( $A $P ) 1 replace dup 0 at $consume:A 1 1 slice unwrap",
];

/// Any value, kept on the stack while other code runs and uses it.
pub const CARRIERS: Table = &[
    "$T $c ?[ dup $consume:T ] ?[ $statements ] if",
    "$T $c ?[ dup $consume:T ] when",
    "$T $c ?[ dup $consume:T $c ] && $consume:c",
    "$T $c ?[ dup $consume:T $c ] || $consume:c",
    "$T $i 3 and ( 0 ?[ dup $consume:T ] 1 ?[ $statements ] ?[ dup $consume:T ] ) case",
    "$T $count ?[ dup $consume:T ] times",
    "$T 0 $count ?[ $bind:i dup $consume:T $statements ] for",
    "$T $t ?[ $bind:y dup $consume:T ] each",
    "$T $no Int32 cast ?[ $consume:T $body:A $end ] times",
    "[ %n: $count ; $T ?[ dup $consume:T $again ] loop ] call",
    "[ %n: $count ; $T ?[ dup $consume:T $again ] ?[ dup $consume:T ] while ] call",
    "[ %n: $count ; $T ?[ %v: ; ( @%v $body:A ) $again ] ?[ unwrap $consume:A ] while unwrap $consume:A ] call",
    "[ %v: $T ; $c ?[ @%v dup $consume:T ] ?[ $statements @%v ] if ] call",
    "[ %n: $count ; $T $chain ?[ $shift dup $consume:T $again ] loop ] call",
    "$T $A swap [ $consume:A ] dip",
    "$A $T tuck drop2",
    "$T $A over nip nip",
    "$A $T $P rot drop2",
    "$T $A dup2 drop2 drop",
    "( $T $P ) dynamic 0 at",
    "$T @dup call @drop call",
    "$T $count ?[ $c ?[ dup $consume:T $break ] when $c ?[ $continue ] when dup $consume:T ] times",
    "$T 3 ?[ $bind:i $c ?[ $statements $continue ] when dup $consume:T $c ?[ $break ] when ] unroll",
    "$T ( ?[ dup $consume:T $c ] ?[ $statements ] ?[ $c ] ?[ dup $consume:T ] ?[ $statements ] ) cond",
    "[ %r: { u: $A ; v: { w: $P ; x: $T ; } ; } ; $c ?[ $P !%r.v.w ] when %r.v.w $consume:P %r.v.@x ] call",
];

/// A value that is chosen at run time. With a block in it, that is an error unless the choice is known.
pub const MERGES: Table = &[
    "$c ?[ $body:T ] ?[ $body:T ] if",
    "$T $c ?[ $bind:T $body:T ] when",
    "$W 1 lshift ( $model:W ?[ $body:T ] 1 $model:W cast ?[ $end ] ?[ $body:T ] ) case",
    "$i 3 and ( 0 ?[ $body:T ] 2 ?[ $body:T ] ?[ $body:T ] ) case",
    "$T $count ?[ $bind:T $body:T ] times",
    "$T 0 $count ?[ $bind:i $bind:T $body:T ] for",
    "$T $B ?[ $bind:S $bind:T $body:T ] each",
    "[ %n: $count ; $T ?[ $bind:T $body:T $again ] loop ] call",
    "[ %n: $count ; $T ?[ $bind:T $body:T $again ] ?[ $bind:T $body:T ] while ] call",
    "[ %n: $count ; %v: $T ; ?[ $body:T !%v $again ] ?[ @%v $consume:T ] while @%v ] call",
    "$T $T $count ?[ swap ] times $consume:T",
    "$T dynamic",
    "$T $count ?[ $bind:T $c ?[ $body:T $break ] when $c ?[ $body:T $continue ] when $body:T ] times",
    "$T 3 ?[ $bind:i $bind:T $c ?[ $body:T $continue ] when $c ?[ $body:T $break ] when $body:T ] unroll",
    "[ %v: $T ; 0 $count ?[ $bind:i $c ?[ $T !%v $break ] when @%v $consume:T ] for @%v ] call",
    "[ %v: $T ; ( $A $A ) ?[ $bind:A $c ?[ $T !%v $continue ] when $c ?[ $break ] when $T !%v ] each @%v ] call",
    "[ %v: $T ; %n: $count ; ?[ $again ~ ?[ $break ] when $c ?[ $T !%v $continue ] when @%v $consume:T $c ] \
     loop @%v ] call",
    "[ %n: $count ; $T ?[ $bind:T $again ~ ?[ $body:T $break ] when $body:T TRUE ] loop ] call",
    "( ?[ $c ] ?[ $body:T ] ?[ $body:c ] ?[ $body:T ] ?[ $body:T ] ) cond",
    "$t ( \"a\" ?[ $body:T ] \"\" ?[ $body:T ] \"42\" ?[ $body:T ] ?[ $body:T ] ) case",
    "[ %r: { u: $P ; v: $T ; } ; $count ?[ %r.@v $consume:T $T !%r.v ] times %r.u $consume:P %r.@v ] call",
];

/// The result of a function.
pub const RESULTS: Table = &[
    "[ {} ( $model:T ) {} f[ $body:T ] \"%f\" function $statements %f ] call",
    "[ { p: $model:P ; } ( $model:T ) {} f[ $bind:P $body:T ] \"%f\" function $P %f $statements $P %f $consume:T ] call",
    "[ {k: Int32;} ( $model:T ) {} f[ %k: ; %k 0 > ?[ %k 1 - %f $bind:T $body:T ] ?[ $body:T ] if ] \"%f\" function
       $count %f ] call",
    "[ {} ( $model:T ) {} f[ $c ?[ $body:T $return ] when $body:T ] \"%f\" function %f ] call",
    "[ {} ( $model:T ) {} f[ $B ?[ $bind:S 2 ?[ $bind:i $c ?[ $body:T $return ] when $c ?[ $break ] when ] \
     unroll ] each $body:T $return ] \"%f\" function %f ] call",
    "[ %w: [ ?[ return ] when ] ; {} ( $model:T ) {} f[ %n: $count ; ?[ $body:T $c %w $again ] ?[ $consume:T \
     ] while ] \"%f\" function %f ] call",
];

/// A function as a block. Its body may be a closure from anywhere.
pub const FUNCTIONS: Table = &[
    "[ $header:T $body:T \"%f\" function $statements @%f ] call",
    "[ $statements $header:T $T \"%f\" function @%f ] call",
    "{ $header:T $T \"%f\" function } .@%f",
];

/// A block that uses a later definition, and leaves its scope before that is made.
pub const DEFERRED: Table = &[
    "$deferred",
    "$deferred",
    "[ $statements $deferred ] call",
    "( $statements $deferred ) unwrap",
    "$yes ?[ $statements $deferred ] ?[ $end ] if",
    "[ %n: $count ; ?[ $statements $deferred $again ] ?[ drop ] while ] call",
    "2 [ $bind:i $deferred ] unroll drop",
];

/// Each takes a value of any type.
pub const CONSUMERS: Table = &[
    "[ $bind:T $statements $statements ] call",
    "$c ?[ $consume:T ] ?[ drop ] if",
    "$c ?[ dup $consume:T ] unless $consume:T",
    "$count ?[ dup $consume:T ] times drop",
    "[ $statements ] dip $consume:T",
    "[ $consume:T ] keep $consume:T",
    "drop",
];

pub const STATEMENTS: Table = &[
    "$c ?[ $statements ] when",
    "$c ?[ $statements ] unless",
    "$c ?[ $statements ] ?[ $statements ] if",
    "$no ?[ $end ] when",
    "$i 3 and ( 0 ?[ $statements ] 1 ?[ $statements ] 5 ?[ $end ] ?[ $statements ] ) case",
    "$count ?[ $statements ] times",
    "$W dup 2 $model:W cast + ?[ $bind:W $statements ] for",
    "$count $count ?[ $bind:i $statements ] for",
    "2 [ $bind:i $statements ] unroll",
    "( $A $P $T ) [ tuple? $consume:c $statements ] each",
    "$t ?[ $bind:y $statements ] each",
    "$B ?[ $bind:S $statements ] each",
    "$B dup ?[ drop $S over dup size 1 - put ] each $consume:B",
    "[ %n: $count ; ?[ $statements $again ] loop ] call",
    "[ %n: $count ; ?[ $statements $again ] ?[ $statements ] while ] call",
    "[ $chain 22 ?[ $shift %c 19 at 0 != ?[ $statements ] when ] times %c 19 at printLine ] call",
    "$S $B 0 put",
    "$S $B dup size 1 - put",
    "$Y dup read write",
    "$yes assert",
    "_: $A ;",
    // Which later definition a name takes.
    "[ %w: [ [ %v ] %v: $P ; ] ; %w %v: $t ; call $consume:P ] call",
    "[ %w: [ [ %v ] ] ; %w %v: $P ; %v: $t ; call $consume:P ] call",
    "[ %v: $P ; [ [ %v ] %v: $t ; call ] call $consume:P ] call",
    "[ %w: [ %b: [ %v ] ; %v: $P ; %b ] ; %v: $t ; %w $consume:P ] call",
    "[ %w: [ %b: [ %v ] ; %b %v: $P ; %b ] ; %v: $t ; %w $consume:P $consume:t ] call",
    "[ %w: [ 1 2 max ] ; max: $t ; %w printLine ] call",
    "{ %v: 1 ; %u: [ $P ] call ; %v: [ $A ] call ; } dup .%u $consume:P .@%v $consume:A",
    "( ?[ $c ] ?[ $statements ] ?[ $c ] ?[ $statements ] ?[ $statements ] ) cond",
    // Early exits.
    "$t ?[ $bind:y $statements $c ?[ $continue ] when $statements $c ?[ $break ] when $statements ] each",
    "$count ?[ $B ?[ $bind:S $c ?[ $break ] when $statements ] each $c ?[ $continue ] when $statements ] times",
    "2 ?[ $bind:i $count ?[ $statements $break ] times $c ?[ $break ] when $statements ] unroll",
    "$count ?[ 2 ?[ $bind:i $c ?[ $continue ] when $statements ] unroll $statements $continue ] times",
    "[ %n: $count ; ?[ $again ?[ $statements $continue ] when $c ] ?[ $statements $break ] while ] call",
    "[ %n: $count ; $chain ?[ $again ] ?[ $c ?[ $shift $continue ] when %c 1 at printLine $c ?[ $shift $break \
     ] when ] while %c printLine ] call",
    // Bytes, and state.
    "[ $views $access $access $access $access %y $consume:Y ] call",
    "[ $views $count ?[ $access $access ] times $access %z $consume:Y ] call",
    "$S $B fill",
    "$B dup 0 1 slice swap dup size 1 - 1 slice copy",
    "( $S ) $B copy",
    "$E printLine",
    "[ %b: 3 $model:R buffer ; $R %b $i 1 and put %b 1 2 slice %b copy $R %b 2 1 slice fill %b ?[ $consume:R \
     ] each ] call",
    "[ %b: 2 $model:R buffer ; $count ?[ %b 0 at $R %b 0 put %b 1 put ] times %b 1 at $consume:R %b 0 at \
     printLine ] call",
    "[ %b: 1 { u: $R ; v: $S ; } buffer ; %r: %b 0 at ; $R !%r.u %r %b 0 put $S !%r.v %b 0 at printLine %r \
     printLine ] call",
    "[ %r: { u: $P ; } ; { u: $P ; } { u: $P ; } !%r.u $consume:P %r.u $consume:P ] call",
    "$S ( $S $S $S ) $i 1 and replace printLine",
    // A definition hides a word of the prelude, whether it is earlier or later.
    "$P [ fill: ; fill ] call $consume:P",
    "$P [ %w: [ text ] ; text: ; %w ] call $consume:P",
    "$P [ %w: [ nan ] ; %w printLine nan: ; %w ] call $consume:P",
    "[ %w: [ break ] ; break: [ 1 printLine ] ; 2 [ %w 2 printLine ] times ] call",
];

/// Statements that stand only where a function may be defined.
pub const DEFINITIONS: Table = &[
    "[ {} () {} f[ $statements ] \"%f\" function $statements $count ?[ %f $statements ] times ] call",
    "[ {} () {} f[ $observe ] \"%f\" function $statements %f ] call",
    "[ {} () {} f[ $statements ] \"%f\" function ] call",
    "[ {k: Int32;} () {} f[ $statements dup 0 > ?[ 1 - %g ] ?[ drop ] if ] \"%f\" function $statements
       {k: Int32;} () {} f[ $statements %f ] \"%g\" function $statements $count %f ] call",
    "[ %f: [ drop 0 ] ; %w: [ %f ] ; %b: [ dup 0 > ?[ dup %w + 1 - %f 2 + ] when ] ;
       {k: Int32;} Int32 {} @%b \"%f\" function $count %f printLine ] call",
    "[ %w: [ {} Int32 {} [ %v ] \"%f\" function %f %v: $i ; %f ] ; %v: $i ; %w printLine printLine ] call",
    "$W \"bits\" use .lowestBit $consume:W",
    "[ {} () {} f[ $statements $c ?[ $return ] when $statements ] \"%f\" function $count ?[ %f ] times ] call",
    "$P [ %v: ; {} ( $model:P ) {} [ copy ] \"%f\" function copy: %v ; %f ] call $consume:P",
    "[ %o: \"io\" use ; %o.stdout $t %o.write %o.stderr $Y %o.write $t print ] call",
    "[ %o: \"io\" use ; %o.stdin $Y %o.read printLine $c ?[ %o.stdin %o.readAll $consume:Y ] when ] call",
    "[ %o: \"io\" use ; $c $c and dynamic ?[ $c ?[ $t %o.die ] ?[ 7 $t %o.write ] if ] when ] call",
];

/// Statements that may well end the run.
pub const FAULTS: Table = &[
    "$c assert",
    "$c dynamic ?[ $end ] when",
    "$W $W 1 $model:W cast and $hide / $consume:W",
    "$W $model:W $hide mod $consume:W",
    "$B $W at $consume:S",
    "$S $B $i put",
    "$t $i $hide at $consume:y",
    "( $S $S ) $i $hide at $consume:S",
    "$i 7 and 4 - $model:S buffer size $consume:i",
    "$i argument $consume:t",
    "$Y $i write",
    "$B $W $i slice size $consume:i",
    "$t $i $hide $W slice $consume:t",
    "$t $i $hide $model:N load $consume:N",
    "$W $Y $i storeBig",
    "$B $B copy",
    "$S ( $S $S ) $i $hide replace printLine",
];

/// What may stand at the end of a program.
pub const MAIN: Table = &[
    "{} Int32 {} f[ $observe $i ] \"main\" exportFunction $statements",
    "{} () {} f[ $statements $observe ] \"main\" exportFunction $statements",
    "$i exit",
];

/// Ends the run. The code after that is not checked.
pub const ENDS: Table = &[
    "\"ended\" fail",
    "7 exit",
    "$statements $t fail",
    "$statements $i exit undefined",
    "$c ?[ $statements 1 exit ] ?[ \"neither\" fail ] if",
    "( $A [ 2 exit ] call )",
    "{ %v: $A ; \"in a record\" fail }",
];

pub const YES: Table = &["TRUE dynamic", "TRUE dynamic", "argumentCount 0 >", "$c TRUE or dynamic", "TRUE"];

pub const NO: Table = &["FALSE dynamic", "FALSE dynamic", "argumentCount 0 =", "$c FALSE and dynamic", "FALSE"];

/// A small Int32.
pub const COUNTS: Table = &["0", "1", "2", "3", "-1", "0 dynamic", "1 dynamic", "2 dynamic", "$i 3 and"];

/// Whether a loop goes on. It counts down `%n`.
pub const AGAIN: Table = &[
    "%n 1 - !%n %n 0 >=",
    "%n 0 > %n 1 - !%n",
    "%n 0 > ?[ %n 1 - !%n $c ] &&",
    "%n 1 - !%n %n 0 > ?[ FALSE ] ||",
    "FALSE",
    "FALSE dynamic",
];

/// A change that takes twenty passes to spread, which is more than the checker tries one by one.
pub const CHAIN: Table = &["%c: ( 20 [ drop 0 ] unroll ) ;"];

pub const SHIFT: Table = &["( 1 %c unwrap drop ) !%c", "( $i %c unwrap drop ) !%c"];

pub const NUMBERS: Table = &[
    "$T $T +",
    "$T $T +",
    "$T $T -",
    "$T $T *",
    "$T neg",
    "$T abs",
    "$T $T min",
    "$T $T max",
    "$S $model:T cast",
    "$S $T cast",
    "$t $model:T parse $consume:c",
    "$t size $model:T cast",
    "$B size $model:S Buffer size + $model:T cast",
    "( $A $P ) size $model:T cast",
    "$N bitWidth $model:T cast",
    "$t \"0123456789abcdefg\" concat $i 1 and $model:T load",
    "\"0123456789abcdef\" $t concat 0 $model:T loadBig",
];

pub const WHOLES: Table = &[
    "$T $T +",
    "$T $T 1 $model:T cast or /",
    "$T $T 1 $model:T cast or mod",
    "$T $T and",
    "$T $T or",
    "$T $T xor",
    "$T ~",
    "$T $W lshift",
    "$T $W rshift",
    "$T $W rotl",
    "$T $W rotr",
    "$W popCount $model:T cast",
    "$W leadingZeros $model:T cast",
    "$W trailingZeros $model:T cast",
    "$T byteSwap",
    "$T bitReverse",
    "$T $T depositBits",
    "$T $T extractBits",
    "$i Real32 reinterpret Nat32 reinterpret $model:T cast",
];

pub const REALS: Table = &[
    "$T $T /",
    "$T sqrt",
    "$T floor",
    "$T ceil",
    "$T round",
    "$T trunc",
    "$T 2 $model:T cast / round",
    "infinity $model:T cast",
    "nan $model:T cast",
    "0x1.8p-3 $model:T cast",
];

pub const CONDS: Table = &[
    "$S $S =",
    "$S $S !=",
    "$t $t =",
    "$N $N <",
    "$N $N <=",
    "$N $N >",
    "$N $N >=",
    "$r dup sqrt swap floor ceil <",
    "$c ~",
    "$c $c and",
    "$c $c or",
    "$c $c xor",
    "$c ?[ $body:c ] &&",
    "$c ?[ $body:c ] ||",
    "$no ?[ $end ] &&",
    "$P $A same",
    "$A dup same",
    "$A whole?",
    "$A signed?",
    "$E $E =",
    "$E $E !=",
    "$E dup =",
];

/// A scalar that is one of several items.
pub const ITEMS: Table = &[
    "$U 0 at",
    "$U dup size 1 - at",
    "( $T $T ) $i 1 and at",
    "( $T $T $T ) $c Nat8 cast dynamic at",
    "( 2 [ $bind:i $body:T ] unroll ) $i 1 and at",
];

pub const TEXTS: Table = &[
    "$i 3 and argument",
    "\"con\" \"cat\" concat",
    "$t $t concat 0 over size 12 min slice",
    "$t dup size 2 / over size over - slice",
    "$Y text",
    "( $E $S ) \"{{{}}}{}\" format 0 over size 40 min slice",
    "( $W $W $W ) \"{:#06x}|{:*^+9}|{:<4o}\" format",
    "( $W ( $W $i ) ) \"{:#b}{:>3X}\" format",
    "( $r $r $r ) \"{:+09.2}|{:e}|{:_<12.1e}\" format",
    "( $t $c $r ) \"{:-^7.2}{:6}{:8}\" format",
    "( $i 63 and 48 + $W 1 $model:W cast or Nat16 cast ) \"{:c}{:>3c}\" format",
];

/// A part of a buffer, which is not empty.
pub const SLICES: Table = &["$T 0 1 slice", "$T dup size 1 - 1n8 slice", "$T dup size 2 / over size over - slice"];

/// Two Nat8 buffers, `%y` and `%z`, of at least 20 elements.
pub const VIEWS: Table = &[
    "%y: 24 Nat8 buffer ; %z: %y $i 3 and 20 slice ; \"The quick brown fox\" %z copy",
    "%z: 27 Nat8 buffer ; %y: %z $W 7 $model:W cast and 20n64 slice ; $y %z fill",
];

/// Code that reads or writes those two. It stores no NaN, whose bits may differ between engines.
pub const ACCESS: Table = &[
    "$W %y $i 3 and store",
    "$W %z 1 storeBig",
    "$W %z $W 3 $model:W cast and store",
    "$i $model:r cast %y 3 storeBig",
    "$y %z $i 15 and put",
    "%y $i 3 and $model:N load $consume:N",
    "%y 2 $model:N load $consume:N",
    "%z $W 3 $model:W cast and $model:N loadBig $consume:N",
    "%y 2 at $consume:y",
    "%y $i 7 and 9 slice %z $i 7 and 12 slice copy",
    "$y %z $i 7 and $count 0 max slice fill",
    "%z %z size 0 slice text $consume:t",
];

/// Each comes to the word `EXIT`. The code after that is not checked, and what `dip` and `keep` set aside is dropped.
pub const WAYS_OUT: Table = &[
    "EXIT",
    "EXIT",
    "EXIT undefined",
    "@EXIT call",
    "$P [ EXIT ] dip",
    "$A [ $consume:A EXIT ] keep",
    "[ %x: [ call 1 ] ; [ $statements EXIT ] %x ] call",
    "$c ?[ $statements EXIT ] ?[ EXIT ] if",
    "$c ?[ EXIT ] || ?[ EXIT ] ?[ EXIT ] if",
    "( ?[ $c ] ?[ EXIT ] ?[ EXIT ] ?[ $end ] ?[ $end ] ) cond",
];

/// Early exits in any place, for doubtful programs.
pub const STRAYS: Table = &[
    "$c ?[ $break ] when",
    "$c ?[ $continue ] when",
    "$c ?[ $return ] when",
    "$count ?[ ( $c ?[ $break ] when ) drop ] times",
    "2 ?[ drop { $c ?[ $continue ] when } drop ] unroll",
];
