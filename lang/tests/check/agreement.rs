//! Random programs that keep their state in names, tuples, records, closures and on the stack, each written twice.
//!
//! One spelling has only known values and unrolled loops, so the checker just computes it. The other has run-time
//! branches and loops, and is split into entries. So merging, carrying and keeping are tested against plain folding.

use fastrand::Rng;
use pretty_assertions::assert_eq;

use crate::Bench;

const START: &str = "a: 0; b: 1; c: 0; t: (0 (1 0)); r: {x: 0; s: \"s\";}; tick: [n: 0; [n 1 + !n n]] call; 0 1 0";
const END: &str = "(a b c t unwrap unwrap r.x r.s tick) [printLine] each dup2 print print rot dup print";

/// The folded spelling, and the one for run time.
type Code = [String; 2];

/// Fills each `$` in two patterns with the next part, in the same spelling.
fn fill(patterns: [&str; 2], parts: &[Code]) -> Code {
    [0, 1].map(|side| {
        let mut parts = parts.iter();
        patterns[side]
            .split_inclusive('$')
            .map(|piece| match piece.strip_suffix('$') {
                Some(text) => format!("{text}{}", parts.next().unwrap()[side]),
                None => piece.to_owned(),
            })
            .collect()
    })
}

fn both(pattern: &str, parts: &[Code]) -> Code {
    fill([pattern; 2], parts)
}

struct Generator(Rng);

impl Generator {
    fn one_of(&mut self, choices: &[&str]) -> Code {
        both(choices[self.0.usize(..choices.len())], &[])
    }

    fn number(&mut self, depth: u32) -> Code {
        match self.0.u32(..if depth == 0 { 6 } else { 10 }) {
            0 | 1 => self.one_of(&["0", "0", "1", "2"]),
            2 => fill(["$", "$ dynamic"], &[self.one_of(&["0", "1", "3"])]),
            3..=5 => self.one_of(&["a", "b", "c", "a", "t 0 at", "t 1 at 1 at", "r.x", "r.s size", "tick"]),
            6 => both("t 1 at $ 1 and at", &[self.number(depth - 1)]),
            7 => both("$ 1 and 0 = [$] [$] if", &[self.number(0), self.number(depth - 1), self.number(0)]),
            _ => both("$ $ $", &[self.number(depth - 1), self.number(depth - 1), self.one_of(&["+", "-", "*", "and"])]),
        }
    }

    fn cond(&mut self) -> Code {
        let test = both("$ $ $", &[self.number(1), self.number(0), self.one_of(&["=", "<", "!="])]);
        match self.0.u32(..4) {
            0 => both("$ [$ 0 >] $", &[test, self.number(1), self.one_of(&["&&", "||"])]),
            1 => fill(["$", "$ dynamic"], &[test]),
            _ => test,
        }
    }

    fn block(&mut self, depth: u32) -> Code {
        (0..self.0.u32(..4)).fold(Code::default(), |code, _| both("$ $", &[code, self.statement(depth - 1)]))
    }

    /// Finds and leaves three Int32 values on the stack.
    fn statement(&mut self, depth: u32) -> Code {
        let count = self.one_of(&["0", "1", "2", "3"]);
        match self.0.u32(..if depth == 0 { 8 } else { 18 }) {
            0 | 1 => both("$ $", &[self.number(2), self.one_of(&["!a", "!b", "!c", "a:;", "print", "nip", "+"])]),
            2 | 3 => self.one_of(&["swap", "rot", "dup !c", "a b !a !b", "[drop b] dip", "dup drop", "over print"]),
            4 => both("($ t 1 at) !t", &[self.number(1)]),
            5 => both("(t 0 at (t 1 at 1 at $)) !t", &[self.number(1)]),
            6 => both("{x: $; s: $;} !r", &[self.number(1), self.one_of(&["r.s", "\"s\"", "\"long\""])]),
            7 => fill(["", "FALSE dynamic [9 !a drop \"never\" fail] when"], &[]),
            8 | 9 => both("$ [$] [$] if", &[self.cond(), self.block(depth), self.block(depth)]),
            10 => both("$ [$] when", &[self.cond(), self.block(depth)]),
            11 => both(
                "$ (0 [$] 2 [$] [$]) case",
                &[self.number(1), self.block(depth), self.block(depth), self.block(depth)],
            ),
            12 | 13 => fill(["$ [drop $] unroll", "$ [$] times"], &[count, self.block(depth)]),
            14 => fill(["$ [b:; $] unroll", "0 $ [b:; $] for"], &[count, self.block(depth)]),
            15 => fill(["2 [drop $] unroll", "[k: 0; [$ k 1 + !k k 2 <] loop] call"], &[self.block(depth)]),
            16 => fill(
                [
                    "[test: [$]; body: [$]; $ [drop test body] unroll test] call",
                    "[test: [$]; body: [$]; k: $; [test k 0 >] [body k 1 - !k] while] call",
                ],
                &[self.block(depth), self.block(depth), count],
            ),
            _ => fill(["TRUE [$] when", "TRUE dynamic [$] [1 exit] if"], &[self.block(depth)]),
        }
    }

    /// A function sees the names as they were at its definition, wherever it is first called.
    fn function(&mut self) -> Code {
        let patterns = [
            "[v: a t 1 at 0 at + r.x +; $ $ [drop $ v print] unroll] call",
            "[{} Int32 {} [a t 1 at 0 at + r.x +] \"v\" function $ $ [$ v print] times] call",
        ];
        fill(patterns, &[self.block(2), self.one_of(&["0", "2"]), self.block(2)])
    }
}

#[test]
fn run_time_control_flow_agrees_with_folding() {
    for seed in 0..std::env::var("STACKC_PROGRAMS").map_or(1_500, |count| count.parse().unwrap()) {
        let mut generator = Generator(Rng::with_seed(seed));
        let (mut folded, mut entries) = (START.to_owned(), vec![START.to_owned()]);
        for _ in 0..5 {
            let [known, dynamic] =
                if generator.0.u32(..6) == 0 { generator.function() } else { generator.statement(4) };
            folded = format!("{folded}\n{known}");
            let earlier = if generator.0.bool() { entries.pop().unwrap() } else { String::new() };
            entries.push(format!("{earlier}\n{dynamic}"));
        }
        let expected = Bench::default().enter(&format!("{folded}\n{END}"));
        assert!(!expected.contains("error") && !expected.contains("fault"), "{expected} from\n{folded}");
        let mut bench = Bench::default();
        let printed: String = entries.iter().map(String::as_str).chain([END]).map(|entry| bench.enter(entry)).collect();
        assert_eq!(printed, expected, "seed {seed}: {entries:#?}");
    }
}
