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
//! | `$scalar` | an expression of any schema, as it is |
//! | `$x $y $z $t` | a name or an input of T, or a Text; the same at each use |
//! | `$relation` | a comparison among `$x`, `$y` and `$z` |
//! | `$pins $lesson` | makes those three inputs whose values are chosen here; a test of them that is true |
//! | `$k $K $d` | a constant of T; the same one at each use; one that is not zero |
//! | `$s $r $w` | an Int32 below the width; the width less that; the width |
//! | `$p $m $W $W-1` | in T: 2 to the `$s`; one less; the width; one less |
//! | `$n` | a constant count in U, in range or not |
//! | `$op $shift $<` | a two-operand word that cannot fault; a shift or rotation; a comparison |
//! | `$i:; $i $!i` | defines, reads, assigns a name of T that other code may read; `$j` is of Int32; `$f` is hidden |
//! | `$a $!a` | reads, assigns some name of T |
//! | `$new $use` | names the T on the stack; observes it |
//! | `$B $cases $Cases` | statements; the operands of `case` with expressions, or with statements |
//! | `$Over` | statements that run over values on the stack, and so leave nothing early |
//! | `$leave` | `break`, `continue`, or results and `return`, where one of them is possible |
//! | `$views $view` | makes `$b` and `$b2` Nat8 buffers that may overlap; turns a buffer into a part of it |
//! | `$load $store` | `bytes -- T` and `T bytes --`, as any number, in either byte order, at any offset |
//! | `$records $record` | a buffer of the program's record; one such record |
//! | `$field $change` | turns a record into one of its fields, as a T; changes one field |
//! | `$call` | a call of some function, as a statement |
//! | `$b $b2` | a buffer in scope; another of that schema, or the same |
//! | `$item $from $to` | an expression of that buffer's schema; a conversion from that schema to T; and back |
//! | `$index` | an index, as a rule below 8, which is the usual least size of a buffer |
//! | `$text $buffer $bytes $compare` | any Text; any buffer of T; of Nat8; a comparison of any schema |

mod arrays;
mod expressions;
mod statements;
mod sweeps;
mod vectors;

pub use arrays::*;
pub use expressions::*;
use stackc_lang::scalar::{Kind, ScalarSchema};
use statements::*;
pub use sweeps::*;
pub use vectors::*;

pub type Templates = &'static [&'static str];

/// Templates that a program favours or avoids together.
#[derive(Clone, Copy, PartialEq)]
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
    Operands,
    Reals,
    Logic,
    Branches,
    Loops,
    BufferLoops,
    Stores,
    Bytes,
    Slices,
    Records,
    Exits,
    Files,
    Effects,
}

impl Family {
    pub const COUNT: usize = Self::Effects as usize + 1;

    pub const WHOLE: &[Self] = {
        use Family::*;
        &[Arithmetic, Shifts, Masks, Algebra, Division, Conversions, Ranges, Choices, Memory, Operands]
    };
    /// Those whose templates may be varied: any token may be swapped for one of its [`slips`].
    pub const PURE: &[Self] = &[Self::Shifts, Self::Masks, Self::Algebra, Self::Conversions, Self::Ranges];
    /// Those that a vector loop can do, as a rule.
    pub const LANEWISE: &[Self] = {
        use Family::*;
        &[Arithmetic, Shifts, Masks, Algebra, Conversions, Ranges, Reals, Logic]
    };
    /// What a drill may be about.
    pub const DRILLS: &[Self] = {
        use Family::*;
        &[Arithmetic, Shifts, Masks, Algebra, Division, Conversions, Ranges, Ranges, Ranges, Choices, Memory, Operands]
    };
    pub const REAL: &[Self] = &[Self::Reals, Self::Reals, Self::Choices, Self::Memory];
    pub const COND: &[Self] = &[Self::Logic, Self::Logic, Self::Logic, Self::Choices, Self::Memory];
    pub const STATEMENT: &[Self] = {
        use Family::*;
        &[Branches, Loops, BufferLoops, Stores, Bytes, Slices, Records, Exits, Files, Effects]
    };
    /// The statements that a drill may be about.
    pub const STATEMENT_DRILLS: &[Self] = {
        use Family::*;
        &[Stores, Stores, Loops, BufferLoops, Bytes, Slices, Records, Exits]
    };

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
            Self::Operands => (OPERANDS, &[]),
            Self::Reals => (REALS, &[]),
            Self::Logic => (LOGIC, &[]),
            Self::Branches => (BRANCHES, RISKY_BRANCHES),
            Self::Loops => (LOOPS, RISKY_LOOPS),
            Self::BufferLoops => (BUFFER_LOOPS, RISKY_BUFFER_LOOPS),
            Self::Stores => (STORES, RISKY_STORES),
            Self::Bytes => (BYTES, RISKY_BYTES),
            Self::Slices => (SLICES, RISKY_SLICES),
            Self::Records => (RECORDS, RISKY_RECORDS),
            Self::Exits => (EXITS, &[]),
            Self::Files => (FILES, RISKY_FILES),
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

/// What is nearly the same as a token, in a template of a Whole schema.
pub fn slips(token: &str) -> Option<Templates> {
    Some(match token {
        "$x" => &["$y", "$x $U cast $T cast", "$x $m and", "$x #1 +"],
        "$y" => &["$x", "$y $U cast $T cast", "$y $m and", "$y #1 -"],
        "$s" => &["$r", "$s 1 +", "$n"],
        "$r" => &["$s", "$r 1 -", "$r 1 +", "32 $s -", "64 $s -"],
        "$w" => &["$w 1 -", "$w 1 +", "$w 2 /"],
        "$W" => &["$W-1", "$W #1 +", "#32", "#64"],
        "$W-1" => &["$W", "$W-1 #1 -", "$W-1 #2 /", "#31", "#63"],
        "$m" => &["$p", "$m #2 *", "$m ~"],
        "#0" | "#1" | "#-1" => &["#0", "#1", "#2", "#-1"],
        "lshift" | "rshift" => &["$shift"],
        "+" | "-" | "and" | "or" | "xor" => &["+", "-", "and", "or", "xor"],
        "neg" | "~" => &["neg", "~", "abs"],
        "<" | ">=" => &["$<"],
        _ => return None,
    })
}
