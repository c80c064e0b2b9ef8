use super::Builtin;
use super::Group::{
    Arithmetic, Bits, Checker, Comparison, Control, Conversion, Functions, InputOutput, Items, Schemas, Stack,
};
use crate::check::function::Linkage;
use crate::ir::Style;
use crate::scalar::BinaryOp::*;
use crate::scalar::CompareOp::*;
use crate::scalar::ScalarSchema::{self, *};
use crate::scalar::UnaryOp::*;

macro_rules! builtins {
    ($($group:ident { $($name:literal ($effect:literal) $meaning:literal => $handler:expr;)* })*) => {
        &[$($(Builtin::new($group, $name, $effect, $meaning, $handler),)*)*]
    };
}

/// Every builtin, in the order of the word reference.
pub static BUILTINS: &[Builtin] = builtins! {
    Schemas {
        "Int8" ("-- zero") "the zero of the signed 8-bit Whole schema" => |c| c.zero(Int8);
        "Int16" ("-- zero") "the zero of the signed 16-bit Whole schema" => |c| c.zero(Int16);
        "Int32" ("-- zero") "the zero of the signed 32-bit Whole schema" => |c| c.zero(Int32);
        "Int64" ("-- zero") "the zero of the signed 64-bit Whole schema" => |c| c.zero(Int64);
        "Int128" ("-- zero") "the zero of the signed 128-bit Whole schema" => |c| c.zero(Int128);
        "Nat8" ("-- zero") "the zero of the unsigned 8-bit Whole schema" => |c| c.zero(Nat8);
        "Nat16" ("-- zero") "the zero of the unsigned 16-bit Whole schema" => |c| c.zero(Nat16);
        "Nat32" ("-- zero") "the zero of the unsigned 32-bit Whole schema" => |c| c.zero(Nat32);
        "Nat64" ("-- zero") "the zero of the unsigned 64-bit Whole schema" => |c| c.zero(Nat64);
        "Nat128" ("-- zero") "the zero of the unsigned 128-bit Whole schema" => |c| c.zero(Nat128);
        "Real32" ("-- zero") "the zero of the 32-bit IEEE 754 schema" => |c| c.zero(Real32);
        "Real64" ("-- zero") "the zero of the 64-bit IEEE 754 schema" => |c| c.zero(Real64);
        "Cond" ("-- cond") "FALSE, the zero of the schema of truth values" => |c| c.zero(Cond);
        "Text" ("-- text") "the empty Text" => |c| c.empty_text();
        "Buffer" ("model -- buffer") "an empty buffer of the model's schema, for signatures" => |c| c.empty_buffer();
    }
    Arithmetic {
        "+" ("a b -- sum") "adds; a Whole wraps around" => |c| c.binary(Add);
        "-" ("a b -- difference") "subtracts b from a; a Whole wraps around" => |c| c.binary(Sub);
        "*" ("a b -- product") "multiplies; a Whole wraps around" => |c| c.binary(Mul);
        "/" ("a b -- quotient") "divides a by b; a Whole rounds toward zero, and a zero Whole divisor is a fault"
            => |c| c.binary(Div);
        "mod" ("a b -- remainder") "what Whole division leaves, with the sign of a; a zero divisor is a fault"
            => |c| c.binary(Mod);
        "neg" ("a -- negated") "changes the sign; a Whole wraps around" => |c| c.unary(Neg);
        "abs" ("a -- magnitude") "drops the sign; the least Int stays as it is" => |c| c.unary(Abs);
        "min" ("a b -- lesser") "a if it is less than b, and otherwise b" => |c| c.binary(Min);
        "max" ("a b -- greater") "a if it is greater than b, and otherwise b" => |c| c.binary(Max);
        "sqrt" ("real -- root") "the square root, correctly rounded" => |c| c.unary(Sqrt);
        "floor" ("real -- rounded") "rounds down to a Real without a fraction" => |c| c.unary(Floor);
        "ceil" ("real -- rounded") "rounds up to a Real without a fraction" => |c| c.unary(Ceil);
    }
    Comparison {
        "=" ("a b -- cond") "whether two scalars or two Texts are equal" => |c| c.compare(Equal);
        "!=" ("a b -- cond") "whether two scalars or two Texts differ" => |c| c.compare(NotEqual);
        "<" ("a b -- cond") "whether the number a is less than b" => |c| c.compare(Less);
        "<=" ("a b -- cond") "whether the number a is at most b" => |c| c.compare(LessOrEqual);
        ">" ("a b -- cond") "whether the number a is greater than b" => |c| c.compare(Greater);
        ">=" ("a b -- cond") "whether the number a is at least b" => |c| c.compare(GreaterOrEqual);
    }
    Bits {
        "and" ("a b -- c") "the bits that both Wholes have, or whether both Conds hold" => |c| c.binary(And);
        "or" ("a b -- c") "the bits that either Whole has, or whether either Cond holds" => |c| c.binary(Or);
        "xor" ("a b -- c") "the bits in which two Wholes differ, or whether two Conds do" => |c| c.binary(Xor);
        "~" ("a -- inverted") "inverts every bit of a Whole, or negates a Cond" => |c| c.unary(Not);
        "lshift" ("value count -- shifted") "shifts left and fills with zeros; a count of the width or more leaves 0"
            => |c| c.shift(Lshift);
        "rshift" ("value count -- shifted") "shifts right, and fills with zeros on Nat and with the sign on Int"
            => |c| c.shift(Rshift);
        "rotl" ("value count -- rotated") "rotates left by the count modulo the width" => |c| c.shift(Rotl);
        "rotr" ("value count -- rotated") "rotates right by the count modulo the width" => |c| c.shift(Rotr);
        "popCount" ("whole -- Int32") "how many bits are set" => |c| c.unary(PopCount);
        "leadingZeros" ("whole -- Int32") "how many zeros stand above the highest set bit; the width for zero"
            => |c| c.unary(LeadingZeros);
        "trailingZeros" ("whole -- Int32") "how many zeros stand below the lowest set bit; the width for zero"
            => |c| c.unary(TrailingZeros);
        "byteSwap" ("whole -- swapped") "reverses the order of the bytes" => |c| c.unary(ByteSwap);
        "bitReverse" ("whole -- reversed") "reverses the order of the bits" => |c| c.unary(BitReverse);
        "depositBits" ("value mask -- result") "spreads the lowest bits of the value over the set bits of the mask"
            => |c| c.binary(DepositBits);
        "extractBits" ("value mask -- result") "packs the bits of the value under the mask into the lowest bits"
            => |c| c.binary(ExtractBits);
    }
    Conversion {
        "cast" ("value model -- result")
            "converts to the model's schema; a Whole is extended by its own sign or cut, and a Real saturates"
            => |c| c.cast();
        "reinterpret" ("value model -- result") "the same bits in the model's schema, which has the same width"
            => |c| c.reinterpret();
        "dynamic" ("a -- a") "hides a value from the checker and the optimiser" => |c| c.dynamic();
    }
    Stack {
        "dup" ("a -- a a") "copies the top value" => |c| c.shuffle::<1, _>([0, 0]);
        "drop" ("a --") "discards the top value" => |c| c.shuffle::<1, _>([]);
        "swap" ("a b -- b a") "exchanges the top two values" => |c| c.shuffle::<2, _>([1, 0]);
        "over" ("a b -- a b a") "copies the second value to the top" => |c| c.shuffle::<2, _>([0, 1, 0]);
        "rot" ("a b c -- b c a") "moves the third value to the top" => |c| c.shuffle::<3, _>([1, 2, 0]);
        "nip" ("a b -- b") "discards the second value" => |c| c.shuffle::<2, _>([1]);
        "tuck" ("a b -- b a b") "copies the top value to below the second" => |c| c.shuffle::<2, _>([1, 0, 1]);
        "dup2" ("a b -- a b a b") "copies the top two values" => |c| c.shuffle::<2, _>([0, 1, 0, 1]);
        "drop2" ("a b --") "discards the top two values" => |c| c.shuffle::<2, _>([]);
    }
    Control {
        "call" ("block -- …") "runs the block" => |c| c.call();
        "dip" ("x block -- … x") "runs the block with x set aside" => |c| c.dip();
        "keep" ("x block -- … x") "runs the block on x, and then pushes x again" => |c| c.keep();
        "if" ("cond then else -- …") "runs the first block on TRUE, and the second on FALSE" => |c| c.if_else();
        "when" ("cond block -- …") "runs the block on TRUE" => |c| c.only_on(true);
        "unless" ("cond block -- …") "runs the block on FALSE" => |c| c.only_on(false);
        "&&" ("cond block -- cond") "FALSE on FALSE, and otherwise the Cond that the block leaves"
            => |c| c.short_circuit(false);
        "||" ("cond block -- cond") "TRUE on TRUE, and otherwise the Cond that the block leaves"
            => |c| c.short_circuit(true);
        "case" ("value cases -- …") "runs the block for the value in (key block key block … default)" => |c| c.case();
        "loop" ("block --") "runs the block, pops a Cond, and goes round again on TRUE" => |c| c.do_while();
        "while" ("test body --") "runs the body for as long as the test leaves TRUE" => |c| c.while_do();
        "times" ("count body --") "runs the body count times" => |c| c.times();
        "for" ("from to body --") "runs the body on each Whole from the first up to but not including the second"
            => |c| c.for_range();
        "unroll" ("count body -- …") "expands the body a known number of times, each on its known Int32 index"
            => |c| c.unroll();
        "each" ("items body -- …") "runs the body on each item of a tuple, a Text or a buffer" => |c| c.each();
        "assert" ("cond --") "a fault on FALSE" => |c| c.assert();
        "fail" ("text --") "a fault with that message" => |c| c.fail();
        "exit" ("Int32 --") "ends the program with that status" => |c| c.exit();
    }
    Items {
        "size" ("items -- Int32") "how many items a tuple or a buffer has, or how many bytes a Text has"
            => |c| c.size();
        "at" ("items index -- item") "the item at a Whole index, counted from 0 and checked" => |c| c.at();
        "unwrap" ("tuple -- …") "pushes every item of the tuple" => |c| c.unwrap_tuple();
        "buffer" ("count model -- buffer") "a new shared array of zeros of the model's schema" => |c| c.buffer();
        "put" ("value buffer index --") "writes an element at a Whole index, which is checked" => |c| c.put();
        "concat" ("text text -- text") "joins two known Texts" => |c| c.concat();
    }
    Functions {
        "function" ("inputs outputs options body name --") "defines a function, which is compiled once and may recurse"
            => |c| c.define_function(Linkage::Private);
        "exportFunction" ("inputs outputs options body name --") "defines a function and offers it to the host"
            => |c| c.define_function(Linkage::Exported);
        "importFunction" ("inputs outputs options name --")
            "declares a function of the host, or of the C library in the option `library`"
            => |c| c.import_function();
        "use" ("name -- record") "the public names of a standard module or a .stk file" => |c| c.use_module();
    }
    Checker {
        "printStack" ("--") "while checking, prints each value: a known one as a literal, a dynamic one as its schema"
            => |c| c.print_stack();
        "printCompilerMessage" ("text --") "while checking, prints a known Text and a line end"
            => |c| c.print_message();
        "compileError" ("text --") "rejects the program with that message, at the user's call" => |c| c.compile_error();
        "known?" ("a -- cond") "whether the checker holds the value" => |c| c.is_known();
        "whole?" ("a -- cond") "whether the schema is an Int or a Nat" => |c| c.schema_is(ScalarSchema::is_whole);
        "signed?" ("a -- cond") "whether the schema is an Int" => |c| c.schema_is(ScalarSchema::is_signed);
        "tuple?" ("a -- cond") "whether the value is a tuple" => |c| c.is_tuple();
        "same" ("a b -- cond") "whether two values have one schema" => |c| c.same();
        "bitWidth" ("scalar -- Int32") "how many bits the schema has" => |c| c.bit_width();
    }
    InputOutput {
        "print" ("a --") "writes a scalar or a Text" => |c| c.print(Style::Plain);
        "printLine" ("a --") "writes a scalar or a Text, and a line end" => |c| c.print(Style::Line);
        "printHex" ("whole --") "writes every hexadecimal digit of the width, in lower case" => |c| c.print(Style::Hex);
        "printBits" ("whole --") "writes every bit of the width" => |c| c.print(Style::Bits);
        "read" ("buffer -- Int32") "fills a Nat8 buffer from standard input, and says how far it got" => |c| c.read();
        "write" ("buffer count --") "writes the first bytes of a Nat8 buffer to standard output" => |c| c.write();
        "argumentCount" ("-- Int32") "how many arguments follow the program's path" => |c| c.argument_count();
        "argument" ("index -- Text") "one of those arguments, counted from 0" => |c| c.argument();
        "parse" ("text model -- value cond")
            "reads a number of the model's schema; zero and FALSE if there is none that fits"
            => |c| c.parse_number();
    }
};
